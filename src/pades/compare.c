#include "pades/compare.h"

#include "pdf/stream.h"

/* Renumbered objects can pair up in more ways than there are objects. */
#define PAIR_LIMIT 8000000

typedef struct
{
  DdcScope scope;
  qpdf_oh before, after;
} Pair;

typedef struct
{
  guint before, after, way, kind;
} Visit;

/* Below these, an object is compared in full even if it is also a field, with that one's freedoms.
 */
static const char *const drawn_keys[] = {
  "/AP", "/Contents", "/EF", "/EmbeddedFiles", "/OC", "/OCProperties", "/Resources", NULL,
};
/* Writers copy these dictionaries. Others, such as layers, are known by their number. */
static const char *const movable_keys[] = {
  "/ColorSpace", "/ExtGState", "/Font",    "/Pattern", "/Properties",
  "/Resources",  "/Shading",   "/XObject", NULL,
};
static const char *const growing_keys[] = {
  "/IDTree", "/K", "/Kids", "/Nums", "/ParentTree", "/RoleMap", NULL,
};
static const char *const counting_keys[] = { "/Limits", "/ParentTreeNextKey", NULL };
static const char *const no_keys[] = { NULL };

DdcComparison
ddc_comparison_begin (DdcPdf *older, DdcPdf *newer, const DdcPdfAudit *audit, DdcChanges *changes)
{
  return (DdcComparison){
    .older = older,
    .newer = newer,
    .audit = audit,
    .changes = changes,
    .ruled = g_hash_table_new (NULL, NULL),
    .seen =
      g_hash_table_new_full (g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL),
    .pending = g_array_new (FALSE, FALSE, sizeof (Pair)),
  };
}

void
ddc_comparison_clear (DdcComparison *comparison)
{
  g_hash_table_unref (comparison->ruled);
  g_hash_table_unref (comparison->seen);
  g_array_unref (comparison->pending);
}

void
ddc_comparison_note (DdcComparison *comparison, DdcChange kind)
{
  const DdcPageSpan here = { comparison->page, comparison->page }, none = { 0 };
  const DdcChanges one = { kind, kind & DDC_CHANGE_CONTENT ? here : none,
                           kind & DDC_CHANGE_MARK ? here : none,
                           kind & DDC_CHANGE_OVERLAP ? here : none,
                           kind & DDC_CHANGE_COVER ? here : none };
  ddc_changes_merge (comparison->changes, &one);
}

void
ddc_comparison_require (DdcComparison *comparison, qpdf_oh object, DdcChange kind)
{
  DdcPdf *pdf = comparison->newer;
  guint id = ddc_pdf_id (pdf, object);
  comparison->changes->highest = MAX (comparison->changes->highest, id);
  if (id != 0
      && ddc_pdf_audit_hides (comparison->audit, id,
                              (guint)qpdf_oh_get_generation (pdf->qpdf, object)))
    ddc_comparison_note (comparison, kind);
}

static void compare_values (DdcComparison *comparison, const Pair *pair);

/* Indirect objects wait their turn, so that a long chain of them needs no deep recursion. */
static void
compare_later (DdcComparison *comparison, DdcScope scope, const char *key, qpdf_oh before,
               qpdf_oh after)
{
  const Visit visit = { ddc_pdf_id (comparison->older, before),
                        ddc_pdf_id (comparison->newer, after), scope.way, scope.kind };
  if (g_strv_contains (drawn_keys, key) && scope.way != DDC_WAY_EXACT)
    {
      compare_later (comparison, (DdcScope){ DDC_WAY_EXACT, scope.kind }, key, before, after);
      return;
    }

  ddc_comparison_require (comparison, after, scope.kind);
  if (visit.before == 0 || after == 0)
    compare_values (comparison, &(Pair){ scope, before, after });
  else if (visit.before != visit.after && !g_strv_contains (movable_keys, key)
           && ddc_pdf_is (comparison->older, before, ot_dictionary))
    ddc_comparison_note (comparison, scope.kind);
  else if (scope.way != DDC_WAY_EXACT && visit.before == visit.after
           && g_hash_table_contains (comparison->ruled, GUINT_TO_POINTER (visit.before)))
    return;
  else if (g_hash_table_size (comparison->seen) > PAIR_LIMIT)
    ddc_comparison_note (comparison, DDC_CHANGE_UNEXPLAINED);
  else if (visit.after == 0
           || g_hash_table_add (comparison->seen, g_bytes_new (&visit, sizeof visit)))
    {
      const Pair pair = { scope, qpdf_oh_new_object (comparison->older->qpdf, before),
                          qpdf_oh_new_object (comparison->newer->qpdf, after) };
      g_array_append_val (comparison->pending, pair);
    }
}

static void
release (DdcComparison *comparison, qpdf_oh before, qpdf_oh after)
{
  qpdf_oh_release (comparison->older->qpdf, before);
  qpdf_oh_release (comparison->newer->qpdf, after);
}

static void
compare_entry (DdcComparison *comparison, DdcScope scope, const char *key, qpdf_oh older,
               qpdf_oh newer)
{
  qpdf_oh before = ddc_pdf_get (comparison->older, older, key);
  qpdf_oh after = ddc_pdf_get (comparison->newer, newer, key);
  gboolean grows = scope.way == DDC_WAY_GROWING && g_strv_contains (growing_keys, key);
  if (grows && before != 0 && !ddc_pdf_is (comparison->older, before, ot_array)
      && ddc_pdf_is (comparison->newer, after, ot_array))
    compare_later (comparison, scope, key, before, ddc_pdf_item (comparison->newer, after, 0));
  else if (!(grows && before == 0)
           && !(scope.way == DDC_WAY_GROWING && g_strv_contains (counting_keys, key)))
    compare_later (comparison, scope, key, before, after);
  release (comparison, before, after);
}

static void
compare_entries (DdcComparison *comparison, DdcScope scope, qpdf_oh before, qpdf_oh after,
                 const char *const *except)
{
  g_auto (GStrv) old_keys = ddc_pdf_keys (comparison->older, before);
  g_auto (GStrv) new_keys = ddc_pdf_keys (comparison->newer, after);
  for (char **key = old_keys; *key != NULL; key++)
    if (!g_strv_contains (except, *key))
      compare_entry (comparison, scope, *key, before, after);
  for (char **key = new_keys; *key != NULL; key++)
    if (!g_strv_contains (except, *key)
        && (old_keys[0] == NULL || !qpdf_oh_has_key (comparison->older->qpdf, before, *key)))
      compare_entry (comparison, scope, *key, before, after);
}

static void
compare_arrays (DdcComparison *comparison, const Pair *pair)
{
  guint count = ddc_pdf_length (comparison->older, pair->before);
  guint now = ddc_pdf_length (comparison->newer, pair->after);
  if (pair->scope.way == DDC_WAY_GROWING ? now < count : now != count)
    {
      ddc_comparison_note (comparison, pair->scope.kind);
      return;
    }

  const char *text = qpdf_oh_unparse_resolved (comparison->older->qpdf, pair->before);
  if (strstr (text, " R") == NULL
      && g_str_equal (text, qpdf_oh_unparse_resolved (comparison->newer->qpdf, pair->after)))
    return;
  for (guint i = 0; i < count; i++)
    {
      qpdf_oh before = ddc_pdf_item (comparison->older, pair->before, i);
      qpdf_oh after = ddc_pdf_item (comparison->newer, pair->after, i);
      compare_later (comparison, pair->scope, "", before, after);
      release (comparison, before, after);
    }
}

static void
compare_streams (DdcComparison *comparison, const Pair *pair)
{
  qpdf_oh before = qpdf_oh_get_dict (comparison->older->qpdf, pair->before);
  qpdf_oh after = qpdf_oh_get_dict (comparison->newer->qpdf, pair->after);
  compare_entries (comparison, pair->scope, before, after, no_keys);
  release (comparison, before, after);

  guint id = ddc_pdf_id (comparison->older, pair->before);
  if (id == ddc_pdf_id (comparison->newer, pair->after)
      && ddc_pdf_audit_keeps (comparison->audit, id))
    return;
  g_autoptr (GBytes) old_data = ddc_pdf_stream_raw (comparison->older, pair->before, NULL);
  g_autoptr (GBytes) new_data = ddc_pdf_stream_raw (comparison->newer, pair->after, NULL);
  if (old_data == NULL || new_data == NULL || !g_bytes_equal (old_data, new_data))
    ddc_comparison_note (comparison, pair->scope.kind);
}

static gboolean
is_number (enum qpdf_object_type_e type)
{
  return type == ot_integer || type == ot_real;
}

static enum qpdf_object_type_e
type_of (DdcPdf *pdf, qpdf_oh object)
{
  return object != 0 ? qpdf_oh_get_type_code (pdf->qpdf, object) : ot_null;
}

static void
compare_values (DdcComparison *comparison, const Pair *pair)
{
  DdcPdf *older = comparison->older, *newer = comparison->newer;
  enum qpdf_object_type_e type = type_of (older, pair->before), now = type_of (newer, pair->after);
  gboolean same = type == now;
  if (is_number (type) && is_number (now))
    same = ddc_pdf_number (older, pair->before, 0) == ddc_pdf_number (newer, pair->after, 0);
  else if (same && type == ot_dictionary)
    compare_entries (comparison, pair->scope, pair->before, pair->after, no_keys);
  else if (same && type == ot_array)
    compare_arrays (comparison, pair);
  else if (same && type == ot_stream)
    compare_streams (comparison, pair);
  else if (same && type != ot_null)
    same = g_str_equal (qpdf_oh_unparse_resolved (older->qpdf, pair->before),
                        qpdf_oh_unparse_resolved (newer->qpdf, pair->after));
  if (!same)
    ddc_comparison_note (comparison, pair->scope.kind);
}

static void
settle (DdcComparison *comparison)
{
  GArray *pending = comparison->pending;
  while (pending->len > 0)
    {
      const Pair pair = g_array_index (pending, Pair, pending->len - 1);
      g_array_set_size (pending, pending->len - 1);
      compare_values (comparison, &pair);
      release (comparison, pair.before, pair.after);
    }
}

void
ddc_compare (DdcComparison *comparison, DdcScope scope, const char *key, qpdf_oh before,
             qpdf_oh after)
{
  compare_later (comparison, scope, key, before, after);
  settle (comparison);
}

void
ddc_compare_keys (DdcComparison *comparison, DdcScope scope, qpdf_oh before, qpdf_oh after,
                  const char *const *keys)
{
  for (; *keys != NULL; keys++)
    compare_entry (comparison, scope, *keys, before, after);
  settle (comparison);
}

void
ddc_compare_except (DdcComparison *comparison, DdcScope scope, qpdf_oh before, qpdf_oh after,
                    const char *const *except)
{
  ddc_comparison_require (comparison, after, scope.kind);
  if ((before != 0 && !ddc_pdf_is (comparison->older, before, ot_dictionary))
      || (after != 0 && !ddc_pdf_is (comparison->newer, after, ot_dictionary)))
    compare_later (comparison, (DdcScope){ DDC_WAY_EXACT, scope.kind }, "", before, after);
  else
    compare_entries (comparison, scope, before, after, except != NULL ? except : no_keys);
  settle (comparison);
}
