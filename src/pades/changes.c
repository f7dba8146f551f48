#include "pades/changes.h"

#include "pades/compare.h"
#include "pades/overlap.h"

#define FIELD_READ_ONLY 1u
#define WIDGET_LOCKS (64u | 128u)

static const DdcScope content = { DDC_WAY_LINKED, DDC_CHANGE_CONTENT };

static const char *const markup_types[] = {
  "Caret", "Circle", "FreeText", "Highlight", "Ink",       "Line", "Polygon",   "PolyLine",
  "Popup", "Square", "Squiggly", "Stamp",     "StrikeOut", "Text", "Underline", NULL,
};

typedef struct
{
  DdcComparison comparison;
  const DdcForm *older, *newer;
  GHashTable *added; /* numbers of the new signature fields and their widgets */
  GHashTable *drawn; /* numbers of the signature widgets that are new or look different */
  GString *styles;   /* the /DA of all the other fields; empty if there are none */
  gint64 *budget;
} Review;

static void
widen (DdcPageSpan *span, DdcPageSpan other)
{
  if (span->first == 0 || (other.first != 0 && other.first < span->first))
    span->first = other.first;
  span->last = MAX (span->last, other.last);
}

void
ddc_changes_merge (DdcChanges *changes, const DdcChanges *other)
{
  changes->kinds |= other->kinds;
  widen (&changes->content, other->content);
  widen (&changes->marks, other->marks);
  widen (&changes->overlaps, other->overlaps);
  widen (&changes->covers, other->covers);
}

static void
note (Review *review, DdcChange kind)
{
  ddc_comparison_note (&review->comparison, kind);
}

static gboolean
holds (GHashTable *numbers, DdcPdf *pdf, qpdf_oh object)
{
  return g_hash_table_contains (numbers, GUINT_TO_POINTER (ddc_pdf_id (pdf, object)));
}

static void
put (GHashTable *numbers, DdcPdf *pdf, qpdf_oh object)
{
  if (ddc_pdf_id (pdf, object) != 0)
    g_hash_table_add (numbers, GUINT_TO_POINTER (ddc_pdf_id (pdf, object)));
}

/* The newer revision's object of the same number, or 0. */
static qpdf_oh
counterpart (const Review *review, qpdf_oh object)
{
  DdcPdf *older = review->older->pdf, *newer = review->newer->pdf;
  qpdf_oh found = qpdf_get_object_by_id (newer->qpdf, (int)ddc_pdf_id (older, object),
                                         qpdf_oh_get_generation (older->qpdf, object));
  return ddc_pdf_is (newer, found, ot_null) ? 0 : found;
}

static gboolean
is_markup (DdcPdf *pdf, qpdf_oh annotation)
{
  g_autofree char *type = ddc_pdf_text (pdf, ddc_pdf_get (pdf, annotation, "/Subtype"));
  return type != NULL && g_strv_contains (markup_types, type)
         && ddc_pdf_get (pdf, annotation, "/FT") == 0;
}

static gboolean
has_actions (DdcPdf *pdf, qpdf_oh object)
{
  return ddc_pdf_get (pdf, object, "/A") != 0 || ddc_pdf_get_inherited (pdf, object, "/AA") != 0;
}

/* A tree of names or numbers has /Kids as a field does, and one object can be both. */
static gboolean
is_plain_field (DdcPdf *pdf, qpdf_oh object)
{
  return !has_actions (pdf, object) && ddc_pdf_get (pdf, object, "/Names") == 0
         && ddc_pdf_get (pdf, object, "/Nums") == 0;
}

static DdcChange
kind_of_item (DdcPdf *pdf, qpdf_oh item, gboolean on_page)
{
  return on_page && is_markup (pdf, item) && !has_actions (pdf, item) ? DDC_CHANGE_COMMENT
                                                                      : DDC_CHANGE_CONTENT;
}

/* A list of annotations or fields keeps its order, and gains only the new signature fields. */
static void
compare_list (Review *review, qpdf_oh old_owner, qpdf_oh new_owner, const char *key)
{
  DdcPdf *older = review->older->pdf, *newer = review->newer->pdf;
  qpdf_oh before = ddc_pdf_get (older, old_owner, key), after = ddc_pdf_get (newer, new_owner, key);
  guint count = ddc_pdf_length (older, before), now = ddc_pdf_length (newer, after);
  gboolean on_page = g_str_equal (key, "/Annots");
  g_autoptr (GHashTable) kept = g_hash_table_new (NULL, NULL);
  for (guint j = 0; j < now; j++)
    put (kept, newer, ddc_pdf_item (newer, after, j));
  ddc_comparison_require (&review->comparison, after, DDC_CHANGE_CONTENT);

  for (guint i = 0, j = 0; i < count || j < now;)
    {
      qpdf_oh was = ddc_pdf_item (older, before, i), is = ddc_pdf_item (newer, after, j);
      guint id = ddc_pdf_id (older, was);
      if (i < count && (was == 0 || (id != 0 && !holds (kept, older, was)) || j == now))
        {
          if (was != 0)
            note (review, kind_of_item (older, was, on_page));
          i++;
        }
      else if (is == 0 || (holds (review->added, newer, is) && id != ddc_pdf_id (newer, is)))
        j++;
      else if (i < count && (id == 0 || id == ddc_pdf_id (newer, is)))
        {
          const DdcScope scope = { DDC_WAY_LINKED, MAX (kind_of_item (older, was, on_page),
                                                        kind_of_item (newer, is, on_page)) };
          ddc_compare (&review->comparison, scope, "", was, is);
          i++;
          j++;
        }
      else
        {
          note (review, kind_of_item (newer, is, on_page));
          j++;
        }
    }
}

/* A signature that an update brings must lie in that update and reach its end. */
static void
note_signing (Review *review, const DdcField *field)
{
  DdcPdf *pdf = review->newer->pdf;
  DdcRange range = { 0 };
  if (!ddc_field_is_stamp (pdf, field))
    note (review, DDC_CHANGE_SIGNATURE);
  if (field->value != 0
      && (!ddc_field_range (pdf, field, &range)
          || range.hole < g_bytes_get_size (review->older->pdf->bytes)
          || ddc_pdf_skip_blank (pdf->bytes, range.end) != g_bytes_get_size (pdf->bytes)))
    note (review, DDC_CHANGE_UNEXPLAINED);
}

/* A lock holds for an empty signature field as for any other. */
static void
sign_prepared (Review *review, const DdcField *field)
{
  if (!ddc_field_is_stamp (review->newer->pdf, field)
      && ddc_form_locks (review->older, field->name))
    note (review, DDC_CHANGE_CONTENT);
  note_signing (review, field);
}

/* A field that is written inside its parent has no number, and so would escape the review. */
static gboolean
has_only_new_kids (const Review *review, qpdf_oh field)
{
  DdcPdf *pdf = review->newer->pdf;
  qpdf_oh kids = ddc_pdf_get (pdf, field, "/Kids");
  for (guint i = 0, count = ddc_pdf_length (pdf, kids); i < count; i++)
    {
      qpdf_oh kid = ddc_pdf_item (pdf, kids, i);
      if (kid != 0 && (ddc_pdf_id (pdf, kid) == 0 || holds (review->comparison.ruled, pdf, kid)))
        return FALSE;
    }
  return TRUE;
}

static void
admit_field (Review *review, const DdcField *field, GHashTable *old_names)
{
  DdcPdf *pdf = review->newer->pdf;
  gboolean is_branch = field->widgets->len == 0 && ddc_pdf_get (pdf, field->object, "/V") == 0;
  gboolean harmless = (field->is_signature || is_branch) && is_plain_field (pdf, field->object)
                      && !g_hash_table_contains (old_names, field->name)
                      && has_only_new_kids (review, field->object);
  for (guint i = 0; i < field->widgets->len; i++)
    {
      qpdf_oh widget = g_array_index (field->widgets, qpdf_oh, i);
      qpdf_oh type = ddc_pdf_get (pdf, widget, "/Subtype");
      harmless = harmless && is_plain_field (pdf, widget)
                 && (type == 0 || ddc_pdf_is_name (pdf, type, "/Widget"));
      put (review->added, pdf, widget);
      put (review->drawn, pdf, widget);
    }
  put (review->added, pdf, field->object);
  put (review->drawn, pdf, field->object);
  if (!harmless)
    note (review, DDC_CHANGE_CONTENT);
  else if (!is_branch)
    note_signing (review, field);
}

static void
admit_fields (Review *review)
{
  DdcPdf *older = review->older->pdf, *newer = review->newer->pdf;
  g_autoptr (GHashTable) names = g_hash_table_new (g_str_hash, g_str_equal);
  g_autoptr (GHashTable) unsigned_yet = g_hash_table_new (NULL, NULL);
  for (guint i = 0; i < review->older->fields->len; i++)
    {
      const DdcField *field = review->older->fields->pdata[i];
      g_hash_table_add (names, field->name);
      if (!field->is_signature || field->value != 0)
        continue;
      put (unsigned_yet, older, field->object);
      for (guint j = 0; j < field->widgets->len; j++)
        put (unsigned_yet, older, g_array_index (field->widgets, qpdf_oh, j));
    }

  for (guint i = 0; i < review->newer->fields->len; i++)
    {
      const DdcField *field = review->newer->fields->pdata[i];
      if (field->value != 0 && holds (unsigned_yet, newer, field->object))
        sign_prepared (review, field);
      else if (ddc_pdf_id (newer, field->object) != 0
               && !holds (review->comparison.ruled, newer, field->object))
        admit_field (review, field, names);
    }
}

/* Signing locks fields; nothing unlocks them. */
static void
compare_flags (Review *review, qpdf_oh before, qpdf_oh after, const char *key, guint gainable)
{
  DdcPdf *older = review->older->pdf, *newer = review->newer->pdf;
  guint was = ddc_pdf_unsigned (older, ddc_pdf_get_inherited (older, before, key));
  guint is = ddc_pdf_unsigned (newer, ddc_pdf_get_inherited (newer, after, key));
  if (is == was || (is & ~gainable) != (was & ~gainable) || (was & ~is) != 0)
    ddc_compare_keys (&review->comparison, content, before, after, DDC_KEYS (key));
}

#define FILLED_KEYS "/AP", "/AS", "/I", "/M", "/RV", "/V"
#define SIGNED_KEYS "/AP", "/AS", "/DA", "/DR", "/F", "/MK"

static gboolean
looks_different (Review *review, qpdf_oh before, qpdf_oh after)
{
  DdcChanges changes = { 0 };
  g_auto (DdcComparison) aside = ddc_comparison_begin (review->older->pdf, review->newer->pdf,
                                                       review->comparison.audit, &changes);
  ddc_compare_keys (&aside, content, before, after, DDC_KEYS (SIGNED_KEYS));
  return changes.kinds != 0;
}

static void
compare_field_part (Review *review, const DdcField *field, qpdf_oh before, DdcChange filling)
{
  DdcComparison *comparison = &review->comparison;
  if (ddc_pdf_id (review->older->pdf, before) == 0)
    return;

  qpdf_oh after = counterpart (review, before);
  compare_list (review, before, after, "/Kids");
  compare_flags (review, before, after, "/Ff", FIELD_READ_ONLY);
  if (field->is_signature && field->value == 0)
    {
      ddc_compare_except (comparison, content, before, after,
                          DDC_KEYS (SIGNED_KEYS, "/Ff", "/Kids", "/Lock", "/M", "/P", "/V"));
      /* Any other value than a signature could be handed down to a field that shows it. */
      if (!ddc_pdf_is (review->newer->pdf, ddc_pdf_get (review->newer->pdf, after, "/V"),
                       ot_dictionary))
        ddc_compare_keys (comparison, (DdcScope){ DDC_WAY_LINKED, DDC_CHANGE_FORM }, before, after,
                          DDC_KEYS ("/V"));
      if (looks_different (review, before, after))
        put (review->drawn, review->older->pdf, before);
      if (ddc_pdf_get (review->older->pdf, before, "/Lock") != 0)
        ddc_compare_keys (comparison, content, before, after, DDC_KEYS ("/Lock"));
      return;
    }
  compare_flags (review, before, after, "/F", WIDGET_LOCKS);
  ddc_compare_except (comparison, content, before, after,
                      DDC_KEYS (FILLED_KEYS, "/F", "/Ff", "/Kids"));
  ddc_compare_keys (comparison, (DdcScope){ DDC_WAY_LINKED, filling }, before, after,
                    DDC_KEYS (FILLED_KEYS));
}

/* No person can fill in a read-only field, though a form's script may. */
static DdcChange
kind_of_filling (const Review *review, const DdcField *field)
{
  DdcPdf *pdf = review->older->pdf;
  if (field->is_signature || ddc_form_locks (review->older, field->name))
    return DDC_CHANGE_CONTENT;
  return ddc_pdf_unsigned (pdf, ddc_pdf_get_inherited (pdf, field->object, "/Ff")) & FIELD_READ_ONLY
           ? DDC_CHANGE_FORM | DDC_CHANGE_UNEXPLAINED
           : DDC_CHANGE_FORM;
}

static void
compare_field (Review *review, const DdcField *field)
{
  DdcChange filling = kind_of_filling (review, field);
  compare_field_part (review, field, field->object, filling);
  for (guint i = 0; i < field->widgets->len; i++)
    if (g_array_index (field->widgets, qpdf_oh, i) != field->object)
      compare_field_part (review, field, g_array_index (field->widgets, qpdf_oh, i), filling);
}

static gboolean
adds_fields (const Review *review)
{
  return g_hash_table_size (review->added) > 0;
}

#define INHERITED_KEYS "/CropBox", "/MediaBox", "/Resources", "/Rotate"
#define TAG_KEYS "/StructParents", "/Tabs"

static void
compare_page (Review *review, qpdf_oh before)
{
  DdcPdf *older = review->older->pdf, *newer = review->newer->pdf;
  DdcComparison *comparison = &review->comparison;
  if (ddc_pdf_id (older, before) == 0)
    return;

  qpdf_oh after = counterpart (review, before);
  ddc_compare_except (comparison, content, before, after,
                      DDC_KEYS (INHERITED_KEYS, TAG_KEYS, "/Annots", "/Parent"));
  for (const char *const *key = DDC_KEYS (INHERITED_KEYS); *key != NULL; key++)
    ddc_compare (comparison, content, *key, ddc_pdf_get_inherited (older, before, *key),
                 ddc_pdf_get_inherited (newer, after, *key));
  if (!adds_fields (review))
    ddc_compare_keys (comparison, content, before, after, DDC_KEYS (TAG_KEYS));
  compare_list (review, before, after, "/Annots");
  note (review, ddc_overlap_judge (newer, after, review->drawn, review->added, review->budget));

  comparison->page = 0;
  ddc_compare_keys (comparison, content, before, after, DDC_KEYS ("/Parent"));
}

/* Signers add their fonts to the form's resources, which is harmless unless a field names one. */
static void
compare_form_resources (Review *review, qpdf_oh before, qpdf_oh after)
{
  DdcPdf *older = review->older->pdf, *newer = review->newer->pdf;
  g_auto (GStrv) kinds = ddc_pdf_keys (older, before);
  for (char **kind = kinds; *kind != NULL; kind++)
    {
      qpdf_oh was = ddc_pdf_get (older, before, *kind), is = ddc_pdf_get (newer, after, *kind);
      g_auto (GStrv) names = ddc_pdf_keys (older, was);
      ddc_comparison_require (&review->comparison, is, DDC_CHANGE_CONTENT);
      for (char **name = names; *name != NULL; name++)
        if (!g_str_equal (*kind, "/XObject") || !g_str_equal (*name, "/FRM"))
          ddc_compare_keys (&review->comparison, (DdcScope){ DDC_WAY_EXACT, DDC_CHANGE_CONTENT },
                            was, is, DDC_KEYS (*name));
    }

  g_auto (GStrv) fonts = ddc_pdf_keys (newer, ddc_pdf_get (newer, after, "/Font"));
  qpdf_oh old_fonts = ddc_pdf_get (older, before, "/Font");
  for (char **font = fonts; *font != NULL; font++)
    if (ddc_pdf_get (older, old_fonts, *font) == 0
        && (strstr (review->styles->str, *font) != NULL || strchr (review->styles->str, '#')))
      note (review, DDC_CHANGE_FORM);
}

static void
compare_form (Review *review)
{
  DdcPdf *older = review->older->pdf, *newer = review->newer->pdf;
  qpdf_oh before = ddc_pdf_get (older, older->root, "/AcroForm");
  qpdf_oh after = ddc_pdf_get (newer, newer->root, "/AcroForm");
  ddc_compare_except (&review->comparison, content, before, after,
                      DDC_KEYS ("/DA", "/DR", "/Fields", "/NeedAppearances", "/SigFlags"));
  compare_list (review, before, after, "/Fields");
  ddc_comparison_require (&review->comparison, ddc_pdf_get (newer, after, "/DR"),
                          DDC_CHANGE_CONTENT);
  compare_form_resources (review, ddc_pdf_get (older, before, "/DR"),
                          ddc_pdf_get (newer, after, "/DR"));
  if (review->styles->len == 0)
    return;

  if (ddc_pdf_is_true (older, ddc_pdf_get (older, before, "/NeedAppearances"))
      != ddc_pdf_is_true (newer, ddc_pdf_get (newer, after, "/NeedAppearances")))
    note (review, DDC_CHANGE_FORM);
  if (ddc_pdf_get (older, before, "/DA") != 0 || strstr (review->styles->str, "\n\n") != NULL)
    ddc_compare_keys (&review->comparison, (DdcScope){ DDC_WAY_LINKED, DDC_CHANGE_FORM }, before,
                      after, DDC_KEYS ("/DA"));
}

static void
compare_catalog (Review *review)
{
  DdcPdf *older = review->older->pdf, *newer = review->newer->pdf;
  DdcComparison *comparison = &review->comparison;
  ddc_compare_except (
    comparison, content, older->root, newer->root,
    DDC_KEYS ("/AcroForm", "/DSS", "/Extensions", "/Metadata", "/StructTreeRoot", "/Version"));
  ddc_compare_keys (
    comparison,
    (DdcScope){ adds_fields (review) ? DDC_WAY_GROWING : DDC_WAY_LINKED, DDC_CHANGE_UNEXPLAINED },
    older->root, newer->root, DDC_KEYS ("/StructTreeRoot"));

  qpdf_oh before = qpdf_get_trailer (older->qpdf), after = qpdf_get_trailer (newer->qpdf);
  ddc_compare_keys (comparison, content, before, after, DDC_KEYS ("/Encrypt"));
  if (qpdf_is_encrypted (older->qpdf))
    ddc_compare (comparison, content, "",
                 ddc_pdf_item (older, ddc_pdf_get (older, before, "/ID"), 0),
                 ddc_pdf_item (newer, ddc_pdf_get (newer, after, "/ID"), 0));
  ddc_compare_except (comparison, (DdcScope){ DDC_WAY_LINKED, DDC_CHANGE_PROPERTIES },
                      ddc_pdf_get (older, before, "/Info"), ddc_pdf_get (newer, after, "/Info"),
                      DDC_KEYS ("/CreationDate", "/Creator", "/ModDate", "/Producer"));
}

/* One line for each widget, which is empty if it has no style. */
static void
add_style (Review *review, qpdf_oh widget)
{
  DdcPdf *pdf = review->older->pdf;
  qpdf_oh style = ddc_pdf_get_inherited (pdf, widget, "/DA");
  if (style == 0)
    style = ddc_pdf_get (pdf, ddc_pdf_get (pdf, pdf->root, "/AcroForm"), "/DA");
  g_autofree char *text = ddc_pdf_text (pdf, style);
  gboolean has_text = !ddc_pdf_is_name (pdf, ddc_pdf_get_inherited (pdf, widget, "/FT"), "/Btn");
  g_string_append_printf (review->styles, "%s%s\n", review->styles->len == 0 ? "\n" : "",
                          text != NULL ? text
                          : has_text   ? ""
                                       : "-");
}

/* Lists the objects that have rules of their own. */
static void
survey (Review *review)
{
  DdcPdf *pdf = review->older->pdf;
  GHashTable *ruled = review->comparison.ruled;
  put (ruled, pdf, pdf->root);
  for (guint i = 0; i < review->older->pages->len; i++)
    put (ruled, pdf, g_array_index (review->older->pages, qpdf_oh, i));
  for (guint i = 0; i < review->older->fields->len; i++)
    {
      const DdcField *field = review->older->fields->pdata[i];
      put (ruled, pdf, field->object);
      for (guint j = 0; j < field->widgets->len; j++)
        {
          put (ruled, pdf, g_array_index (field->widgets, qpdf_oh, j));
          if (!field->is_signature)
            add_style (review, g_array_index (field->widgets, qpdf_oh, j));
        }
    }
}

/* A branch of the tree of pages that is also a field could gain a page as its kid. The tree is
 * known to be finite. */
static gboolean
has_ruled_branch (const Review *review, qpdf_oh node)
{
  DdcPdf *pdf = review->older->pdf;
  qpdf_oh kids = ddc_pdf_get (pdf, node, "/Kids");
  gboolean found = kids != 0 && holds (review->comparison.ruled, pdf, node);
  for (guint i = 0, count = ddc_pdf_length (pdf, kids); i < count && !found; i++)
    found = has_ruled_branch (review, ddc_pdf_item (pdf, kids, i));
  return found;
}

static void
review_all (Review *review)
{
  DdcPdf *older = review->older->pdf;
  survey (review);
  if (has_ruled_branch (review, ddc_pdf_get (older, older->root, "/Pages")))
    note (review, DDC_CHANGE_UNEXPLAINED);
  admit_fields (review);
  for (guint i = 0; i < review->older->fields->len; i++)
    compare_field (review, review->older->fields->pdata[i]);
  for (guint i = 0; i < review->older->pages->len; i++)
    {
      review->comparison.page = i + 1;
      compare_page (review, g_array_index (review->older->pages, qpdf_oh, i));
    }
  review->comparison.page = 0;
  compare_form (review);
  compare_catalog (review);
}

DdcForm *
ddc_changes_find (const DdcForm *older, DdcPdf *newer, gint64 *budget, DdcChanges *changes)
{
  g_autoptr (DdcPdfAudit) audit = ddc_pdf_audit_new (older->pdf, newer);
  DdcForm *form = ddc_form_new (newer);
  *changes = (DdcChanges){ ddc_pdf_audit_is_plain (audit) ? 0 : DDC_CHANGE_UNEXPLAINED };
  if (older->pages == NULL)
    {
      changes->kinds |= DDC_CHANGE_UNEXPLAINED;
      return form;
    }

  g_autoptr (GHashTable) added = g_hash_table_new (NULL, NULL);
  g_autoptr (GHashTable) drawn = g_hash_table_new (NULL, NULL);
  g_autoptr (GString) styles = g_string_new (NULL);
  Review review = {
    ddc_comparison_begin (older->pdf, newer, audit, changes), older, form, added, drawn, styles,
  };
  review.budget = budget;
  review_all (&review);
  ddc_comparison_clear (&review.comparison);
  if (!ddc_pdf_check (older->pdf, NULL) || !ddc_pdf_check (newer, NULL))
    changes->kinds |= DDC_CHANGE_UNEXPLAINED;
  return form;
}
