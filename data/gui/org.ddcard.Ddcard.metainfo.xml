<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.ddcard.Ddcard</id>
  <metadata_license>CC0-1.0</metadata_license>
  <name>ddcard</name>
  <summary>Sign documents and check signatures</summary>
  <summary xml:lang="kk">Құжатқа қол қою және қолтаңбаны тексеру</summary>
  <summary xml:lang="ru">Подписание документов и проверка подписей</summary>
  <description>
    <p>ddcard signs documents with a key of Kazakhstan's National Certification Authority, on a token or in a file, and makes the electronic document card: a PDF that shows the document and carries the original with its signatures. It checks cards and CAdES, PAdES and XAdES signatures, and can run as a public kiosk.</p>
    <p xml:lang="kk">ddcard құжаттарға токендегі немесе файлдағы ҚР ҰКО кілтімен қол қояды және электрондық құжат карточкасын жасайды: ол құжатты көрсететін, түпнұсқасы мен қолтаңбаларын қамтитын PDF файлы. Бағдарлама карточкаларды және CAdES, PAdES, XAdES қолтаңбаларын тексереді әрі киоск ретінде жұмыс істей алады.</p>
    <p xml:lang="ru">ddcard подписывает документы ключом НУЦ РК на токене или в файле и создаёт карточку электронного документа: PDF, который показывает документ и содержит подлинник с подписями. Программа проверяет карточки и подписи CAdES, PAdES и XAdES и может работать как киоск.</p>
  </description>
  <launchable type="desktop-id">org.ddcard.Ddcard.desktop</launchable>
  <provides>
    <binary>ddcard-gui</binary>
  </provides>
  <supports>
    <control>pointing</control>
    <control>keyboard</control>
    <control>touch</control>
  </supports>
  <content_rating type="oars-1.1"/>
</component>
