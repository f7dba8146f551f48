/* A PDF's history as signatures for the validator. */
#include "pades/pades.h"

#include "base/bytes.h"
#include "base/i18n.h"
#include "crypto/digest.h"
#include "pades/embedded.h"
#include "pades/envelope.h"
#include "pades/later.h"
#include "pdf/revision.h"
#include "xades/xades.h"

typedef struct
{
  const DdcHistory *history;
  DdcPadesKind kind;
  DdcPades *pades;
  guint first; /* the number, from 1, of the history's first revision */
} Reading;

void
ddc_pades_free (DdcPades *pades)
{
  g_ptr_array_unref (pades->signatures);
  g_ptr_array_unref (pades->keys);
  g_ptr_array_unref (pades->stamps);
  g_ptr_array_unref (pades->warnings);
  ddc_evidence_unref (pades->evidence);
  g_free (pades->fault_reason);
  g_free (pades);
}

gboolean
ddc_pades_detect (DdcContent *file, DdcPadesKind kind)
{
  if (!ddc_pdf_recognise (file))
    return FALSE;
  g_autoptr (DdcForm) form = ddc_form_open (file, NULL);
  if (form == NULL || kind == DDC_PADES_CARD)
    return ddc_history_exists (file, form, 0);
  if (ddc_history_exists (file, form, ddc_form_rights_end (form)))
    return TRUE;
  g_autoptr (GPtrArray) problems = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GPtrArray) embedded = ddc_embedded_read (form->pdf, problems);
  return embedded->len + problems->len > 0;
}

static DdcStamp *
read_stamp (const DdcEntry *entry, DdcStampKind kind)
{
  g_autoptr (GBytes) token = ddc_envelope_unpad (entry->contents);
  DdcStamp *stamp = ddc_stamp_new (kind, token);
  if (entry->covered != NULL)
    ddc_stamp_add_message (stamp, entry->covered);
  if (entry->revision == DDC_NO_REVISION && stamp->fault == NULL)
    stamp->fault =
      g_strdup (_ ("The stamped bytes are not a whole revision of this file less the stamp."));
  return stamp;
}

static void
cover_signature (DdcStamp *stamp, const DdcSignature *signature)
{
  if (signature->basic->value != NULL)
    ddc_stamp_cover (stamp, signature->basic->value);
  ddc_stamp_cover_evidence (stamp, signature->evidence);
  for (guint i = 0; i < signature->stamps->len; i++)
    ddc_stamp_cover_token (stamp, ((const DdcStamp *)signature->stamps->pdata[i])->token);
  for (guint i = 0; i < signature->countersignatures->len; i++)
    cover_signature (stamp, signature->countersignatures->pdata[i]);
}

/* Adds the document stamps from revision FROM on. Each covers all that was in the file by then, so
 * the signature's evidence grows with them. Gives whether one of them has archived a dated
 * signature together with the proof of its status. */
static gboolean
add_document_stamps (const Reading *reading, DdcSignature *signature, guint from)
{
  const GPtrArray *entries = reading->history->entries;
  gboolean dated = ddc_signature_has_stamp (signature, DDC_STAMP_SIGNATURE), archived = FALSE;
  for (guint i = 0; i < entries->len; i++)
    {
      const DdcEntry *entry = entries->pdata[i];
      if (!entry->is_stamp || entry->revision < from)
        continue;
      DdcStamp *stamp = read_stamp (entry, DDC_STAMP_DOCUMENT);
      if (entry->stored != NULL)
        ddc_evidence_merge (signature->evidence, entry->stored);
      cover_signature (stamp, signature);
      archived = archived || (dated && ddc_signature_carries_proof (signature));
      dated = TRUE;
      g_ptr_array_add (signature->stamps, stamp);
    }
  ddc_evidence_merge (signature->evidence, reading->history->dss->evidence);
  return archived;
}

/* A stamp older than every signature shows that the document existed before signing. */
static void
add_early_stamps (const Reading *reading, DdcSignature *signature)
{
  const GPtrArray *entries = reading->history->entries;
  for (guint i = 0; i < entries->len; i++)
    {
      const DdcEntry *entry = entries->pdata[i];
      if (!entry->is_stamp || entry->revision == DDC_NO_REVISION)
        return;
      g_ptr_array_add (signature->stamps, read_stamp (entry, DDC_STAMP_CONTENT));
    }
}

/* Table 3 leaves open what is stamped. */
static void
add_vri_stamp (const Reading *reading, const DdcEntry *entry, const char *key,
               DdcSignature *signature)
{
  GBytes *stored = g_hash_table_lookup (reading->history->dss->stamps, key);
  if (stored == NULL || signature->basic->value == NULL)
    return;
  g_autoptr (GBytes) token = ddc_envelope_unpad (stored);
  g_autoptr (GBytes) envelope = ddc_envelope_unpad (entry->contents);
  DdcStamp *stamp = ddc_stamp_new (DDC_STAMP_SIGNATURE, token);
  ddc_stamp_add_message_bytes (stamp, signature->basic->value);
  ddc_stamp_add_message_bytes (stamp, entry->contents);
  ddc_stamp_add_message_bytes (stamp, envelope);
  ddc_stamp_cover (stamp, signature->basic->value);
  g_ptr_array_add (signature->stamps, stamp);
}

/* Section 7 and 11.3.5.1 */
static DdcLevel
find_level (const DdcSignature *signature, gboolean archived)
{
  if (signature->level == DDC_LEVEL_NONE
      || (!ddc_signature_has_stamp (signature, DDC_STAMP_SIGNATURE)
          && !ddc_signature_has_stamp (signature, DDC_STAMP_DOCUMENT)))
    return signature->level;
  if (signature->level != DDC_LEVEL_B_B)
    return archived ? DDC_LEVEL_E_A : DDC_LEVEL_E_T;
  return archived                                  ? DDC_LEVEL_B_LTA
         : ddc_signature_carries_proof (signature) ? DDC_LEVEL_B_LT
                                                   : DDC_LEVEL_B_T;
}

static char *
describe_coverage (const Reading *reading, const DdcEntry *entry, const DdcSignature *signature)
{
  guint steps = reading->history->steps->len;
  const DdcChanges later = ddc_history_changes (reading->history, entry->revision, steps);
  if (reading->kind == DDC_PADES_CARD)
    return g_strdup (signature->changed ? _ ("the card as it was sealed, not as it is now")
                                        : _ ("the card's pages and attachments"));

  g_autofree char *size = g_strdup_printf ("%" G_GSIZE_FORMAT, entry->range.end);
  g_autofree char *revision =
    g_strdup_printf (_ ("revision %u of %u (bytes: %s)"), reading->first + entry->revision,
                     reading->first + steps, size);
  if (entry->revision == steps)
    return g_strdup_printf ("%s, %s", revision, _ ("the whole file"));
  return g_strdup_printf ("%s; %s", revision,
                          ddc_later_is_harmless (&later)
                            ? _ ("only signatures, time stamps and validation data follow")
                            : _ ("other changes follow"));
}

static void
add_own (const Reading *reading, const DdcEntry *entry)
{
  DdcSignature *signature = ddc_envelope_read (entry);
  char *key = ddc_dss_key (entry->contents);
  gboolean archived = FALSE;
  if (entry->revision != DDC_NO_REVISION)
    {
      add_early_stamps (reading, signature);
      archived = add_document_stamps (reading, signature, entry->revision + 1);
      ddc_later_judge (reading->history, entry, reading->kind, signature);
      signature->covers = describe_coverage (reading, entry, signature);
      reading->pades->newest = reading->pades->signatures->len;
    }
  signature->level = find_level (signature, archived);
  add_vri_stamp (reading, entry, key, signature);
  g_ptr_array_add (reading->pades->signatures, signature);
  g_ptr_array_add (reading->pades->keys, key);
}

/* A document may be cleared of a signature and signed anew; a card may not be resealed that way. */
static gboolean
is_superseded (const Reading *reading, guint index)
{
  const GPtrArray *entries = reading->history->entries;
  if (!((const DdcEntry *)entries->pdata[index])->removed || reading->kind == DDC_PADES_CARD)
    return FALSE;
  for (guint i = index + 1; i < entries->len; i++)
    {
      const DdcEntry *later = entries->pdata[i];
      if (!later->is_stamp && !later->removed)
        return TRUE;
    }
  return FALSE;
}

static void
set_fault (DdcPades *pades, DdcStatus status, const char *reason)
{
  if (pades->fault != DDC_STATUS_OK)
    return;
  pades->fault = status;
  pades->fault_reason = g_strdup (reason);
}

/* The first revision from which on the content stays as it is. */
static guint
settled_since (const DdcHistory *history)
{
  guint revision = history->steps->len;
  while (revision > 0
         && !(g_array_index (history->steps, DdcChanges, revision - 1).kinds
              & (DDC_CHANGE_CONTENT | DDC_CHANGE_UNEXPLAINED)))
    revision--;
  return revision;
}

/* 11.4. Where the PDF is signed, so is its XML, and what is wrong with that is only worth a note.
 */
static void
add_embedded (const Reading *reading)
{
  DdcPades *pades = reading->pades;
  g_autoptr (GPtrArray) problems = g_ptr_array_new_with_free_func (g_free);
  GPtrArray *found = ddc_embedded_read (reading->history->last->pdf, problems);
  for (guint i = 0; i < found->len; i++)
    {
      add_document_stamps (reading, found->pdata[i], settled_since (reading->history));
      ddc_xades_update_level (found->pdata[i]);
      g_ptr_array_add (pades->keys, NULL);
    }
  if (found->len > 0 && pades->own == 0)
    g_ptr_array_add (pades->warnings,
                     g_strdup (_ ("Only XML inside this PDF is signed. Nobody signed its pages, "
                                  "which may show something else.")));
  g_ptr_array_extend_and_steal (pades->signatures, found);

  for (guint i = 0; i < problems->len; i++)
    if (pades->own == 0)
      set_fault (pades, DDC_STATUS_SIG_CONSTRAINTS_FAILURE, problems->pdata[i]);
    else
      g_ptr_array_add (pades->warnings, g_strdup (problems->pdata[i]));
}

static void
add_lone_stamps (const Reading *reading)
{
  const DdcHistory *history = reading->history;
  for (guint i = 0; i < history->entries->len; i++)
    {
      const DdcEntry *entry = history->entries->pdata[i];
      const DdcChanges later = ddc_history_changes (history, entry->revision, history->steps->len);
      g_ptr_array_add (reading->pades->stamps, read_stamp (entry, DDC_STAMP_DOCUMENT));
      if ((later.kinds & ~(guint)DDC_CHANGE_SIGNATURE) != 0)
        set_fault (reading->pades,
                   later.kinds & DDC_CHANGE_CONTENT ? DDC_STATUS_FORMAT_FAILURE
                                                    : DDC_STATUS_SIG_CONSTRAINTS_FAILURE,
                   _ ("The document was changed after it was time-stamped."));
    }
}

static void
add_all (const Reading *reading)
{
  const DdcHistory *history = reading->history;
  DdcPades *pades = reading->pades;
  for (guint i = 0; i < history->entries->len; i++)
    if (is_superseded (reading, i))
      g_ptr_array_add (
        pades->warnings,
        g_strdup (_ ("An earlier signature or time stamp was removed from this file, "
                     "and does not count.")));
    else if (!((const DdcEntry *)history->entries->pdata[i])->is_stamp)
      add_own (reading, history->entries->pdata[i]);
  pades->own = pades->signatures->len;

  if (reading->kind == DDC_PADES_DOCUMENT)
    add_embedded (reading);
  if (pades->signatures->len == 0)
    add_lone_stamps (reading);
  if (history->entries->len == 0 && pades->signatures->len == 0)
    set_fault (pades, DDC_STATUS_FORMAT_FAILURE,
               _ ("The file holds the remains of a signature that cannot be read."));
}

DdcPades *
ddc_pades_read (DdcContent *file, DdcPadesKind kind, GError **error)
{
  g_autoptr (DdcHistory) history = ddc_history_new (file, 0, error);
  if (history == NULL)
    return NULL;

  DdcPades *pades = g_new (DdcPades, 1);
  *pades = (DdcPades){
    .signatures = ddc_signature_array_new (),
    .keys = g_ptr_array_new_with_free_func (g_free),
    .stamps = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_stamp_free),
    .evidence = ddc_evidence_ref (history->dss->evidence),
    .warnings = g_ptr_array_new_with_free_func (g_free),
    .locked = ddc_form_permit (history->last) == DDC_PERMIT_NOTHING,
  };
  const Reading reading = { history, kind, pades,
                            kind == DDC_PADES_DOCUMENT
                              ? ddc_pdf_count_revisions (history->last->pdf, history->start)
                              : 0 };
  add_all (&reading);
  return pades;
}

DdcContent *
ddc_pades_last_signed (DdcContent *file)
{
  g_autoptr (DdcForm) form = ddc_form_open (file, NULL);
  gsize end = 0;
  for (guint i = 0; form != NULL && i < form->fields->len; i++)
    {
      const DdcField *field = form->fields->pdata[i];
      DdcRange range = { 0 };
      if (!ddc_field_is_stamp (form->pdf, field) && ddc_field_range (form->pdf, field, &range))
        end = MAX (end, range.end);
    }
  return end != 0 ? ddc_content_new_range (file, 0, end) : ddc_content_ref (file);
}

static gboolean
starts_with (DdcContent *file, DdcContent *original)
{
  const DdcDigest *digest = ddc_digest_by_name ("sha256");
  guint64 size = ddc_content_size (original);
  if (size == 0 || size > ddc_content_size (file))
    return FALSE;
  g_autoptr (DdcContent) start = ddc_content_new_range (file, 0, size);
  g_autoptr (GBytes) expected = ddc_digest_content (digest, original, NULL);
  g_autoptr (GBytes) found = ddc_digest_content (digest, start, NULL);
  return expected != NULL && found != NULL && g_bytes_equal (expected, found);
}

static DdcHistory *
history_since (DdcContent *file, DdcContent *original)
{
  return starts_with (file, original) ? ddc_history_new (file, ddc_content_size (original), NULL)
                                      : NULL;
}

gboolean
ddc_pades_continues (DdcContent *file, DdcContent *original)
{
  g_autoptr (DdcHistory) history = history_since (file, original);
  if (history == NULL)
    return FALSE;
  const DdcChanges changes = ddc_history_changes (history, 0, history->steps->len);
  return ddc_later_is_harmless (&changes);
}

/* The update that repairs a damaged original is not a plain one. */
gboolean
ddc_pades_is_fresh (DdcContent *file, DdcContent *original, GBytes *certificate)
{
  g_autoptr (DdcHistory) history = history_since (file, original);
  if (history == NULL || history->steps->len != 1)
    return FALSE;
  DdcChanges changes = ddc_history_changes (history, 0, 1);
  changes.kinds &= ~(guint)DDC_CHANGE_UNEXPLAINED;
  for (guint i = 0; i < history->entries->len && ddc_later_is_harmless (&changes); i++)
    {
      const DdcEntry *entry = history->entries->pdata[i];
      g_autoptr (DdcCms) cms = entry->revision == 1 ? ddc_cms_new (entry->contents, NULL) : NULL;
      if (cms != NULL && ddc_cades_find_signer (cms, entry->covered, certificate) == 0)
        return TRUE;
    }
  return FALSE;
}
