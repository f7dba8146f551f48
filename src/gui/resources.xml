<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/ddcard/Ddcard">
    <file>style.css</file>
    <file alias="icons/scalable/apps/org.ddcard.Ddcard.svg">org.ddcard.Ddcard.svg</file>
  </gresource>
</gresources>
