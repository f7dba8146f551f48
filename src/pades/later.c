#include "pades/later.h"

#include "base/i18n.h"

gboolean
ddc_later_is_harmless (const DdcChanges *changes)
{
  return (changes->kinds & ~(guint)(DDC_CHANGE_SIGNATURE | DDC_CHANGE_MARK | DDC_CHANGE_OVERLAP))
         == 0;
}

static DdcChange
forbidden_by (DdcPermit permit, DdcPadesKind kind)
{
  const DdcChange visible = DDC_CHANGE_MARK | DDC_CHANGE_FORM | DDC_CHANGE_COMMENT;
  if (permit == DDC_PERMIT_NOTHING)
    return visible | DDC_CHANGE_SIGNATURE;
  if (kind == DDC_PADES_CARD)
    return visible;
  return permit == DDC_PERMIT_FORMS ? DDC_CHANGE_COMMENT : 0;
}

static DdcChange
permitted_by (DdcPermit permit)
{
  return permit == DDC_PERMIT_COMMENTS ? DDC_CHANGE_FORM | DDC_CHANGE_COMMENT
         : permit == DDC_PERMIT_FORMS  ? DDC_CHANGE_FORM
                                       : 0;
}

static const char *
describe (DdcChange kinds)
{
  if (kinds & DDC_CHANGE_COMMENT)
    return _ ("Comments or drawings on the pages were changed after signing.");
  if (kinds & DDC_CHANGE_FORM)
    return _ ("Form fields were changed after signing.");
  if (kinds & DDC_CHANGE_MARK)
    return _ ("A signature field was drawn on a page after signing.");
  return _ ("Another signature was added after signing.");
}

static char *
name_pages (DdcPageSpan span)
{
  return span.first == span.last ? g_strdup_printf ("%u", span.first)
                                 : g_strdup_printf ("%u–%u", span.first, span.last);
}

/* The revision of the last signature. Anyone can get a time stamp, so those do not count. */
static guint
last_signed (const DdcHistory *history)
{
  guint last = 0;
  for (guint i = 0; i < history->entries->len; i++)
    {
      const DdcEntry *entry = history->entries->pdata[i];
      if (!entry->is_stamp && !entry->removed && entry->revision != DDC_NO_REVISION)
        last = MAX (last, entry->revision);
    }
  return last;
}

static void
add_faults (const DdcEntry *entry, DdcPadesKind kind, const DdcChanges *all, DdcChange unsettled,
            DdcSignature *signature)
{
  const DdcStatus failed = DDC_STATUS_FORMAT_FAILURE, doubted = DDC_STATUS_SIG_CONSTRAINTS_FAILURE;
  DdcChange forbidden = all->kinds & forbidden_by (entry->permit, kind);
  if (all->content.first != 0)
    ddc_signature_add_fault (signature, failed, _ ("Page %u was changed after signing."),
                             all->content.first);
  if (entry->removed)
    ddc_signature_add_fault (signature, failed, "%s",
                             _ ("The signature was removed by a later change to the file."));
  if (all->kinds & DDC_CHANGE_CONTENT)
    ddc_signature_add_fault (signature, failed, "%s",
                             _ ("The document was changed after signing."));
  if (forbidden != 0)
    ddc_signature_add_fault (signature, failed, "%s %s", describe (forbidden),
                             _ ("The signature does not allow that."));
  if (unsettled != 0)
    ddc_signature_add_fault (signature, doubted, "%s %s", describe (unsettled),
                             _ ("What the file shows now is not what was signed."));
  g_autofree char *covered = name_pages (all->covers);
  if (all->kinds & DDC_CHANGE_COVER)
    ddc_signature_add_fault (signature, doubted,
                             _ ("A later signer's mark lies over text on page %s, so the page may "
                                "no longer show what was signed."),
                             covered);
  if (all->kinds & DDC_CHANGE_UNEXPLAINED)
    ddc_signature_add_fault (signature, doubted, "%s",
                             _ ("Something was added to the file after signing that cannot be "
                                "shown to be harmless."));
}

void
ddc_later_judge (const DdcHistory *history, const DdcEntry *entry, DdcPadesKind kind,
                 DdcSignature *signature)
{
  const DdcChange filled = DDC_CHANGE_FORM | DDC_CHANGE_COMMENT;
  guint end = history->steps->len;
  const DdcChanges all = ddc_history_changes (history, entry->revision, end);
  const DdcChanges open =
    ddc_history_changes (history, MAX (entry->revision, last_signed (history)), end);

  /* Even what the signer permits needs someone who answers for it with a later signature. */
  DdcChange unsettled = (all.kinds & filled & ~permitted_by (entry->permit))
                        | (open.kinds & (filled | DDC_CHANGE_MARK));
  add_faults (entry, kind, &all, unsettled, signature);
  signature->changed =
    entry->removed || unsettled != 0
    || (all.kinds & (filled | DDC_CHANGE_COVER | DDC_CHANGE_CONTENT | DDC_CHANGE_UNEXPLAINED)) != 0
    || (kind == DDC_PADES_CARD && (all.kinds & DDC_CHANGE_MARK) != 0);
  if (signature->fault != DDC_STATUS_OK)
    return;

  if (all.kinds & filled)
    g_ptr_array_add (signature->warnings,
                     g_strdup_printf ("%s %s", describe (all.kinds & filled),
                                      _ ("The signer allowed that, and a later signature covers "
                                         "it.")));
  g_autofree char *overlapped = name_pages (all.overlaps), *marked = name_pages (all.marks);
  if (all.kinds & DDC_CHANGE_OVERLAP)
    g_ptr_array_add (signature->warnings,
                     g_strdup_printf (_ ("A later signer's mark lies over text or a picture on "
                                         "page %s. Look there for anything that it hides."),
                                      overlapped));
  if (all.kinds & DDC_CHANGE_MARK)
    g_ptr_array_add (signature->warnings,
                     g_strdup_printf (_ ("A later signer's mark is drawn on page %s. This "
                                         "signature does not cover what the mark says or hides."),
                                      marked));
  if (all.kinds & DDC_CHANGE_PROPERTIES)
    g_ptr_array_add (signature->warnings,
                     g_strdup (_ ("The title or other properties of the file were changed after "
                                  "signing.")));
}
