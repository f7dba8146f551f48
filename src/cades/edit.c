#include "cades/edit.h"

#include "base/bytes.h"

#include <string.h>

/* Among the children of PARENT, the bytes from FROM to TO give way to INSERT, which may be NULL. */
typedef struct
{
  DdcDer parent;
  const guint8 *from, *to;
  GBytes *insert;
} Splice;

static void
put_span (DdcDerWriter *writer, const guint8 *from, const guint8 *to)
{
  ddc_der_put_element (writer, &(DdcDer){ .start = from, .size = (gsize)(to - from) });
}

/* The child of ELEMENT in which PART lies. */
static DdcDer
child_around (const DdcDer *element, const DdcDer *part)
{
  DdcDerIter iter = ddc_der_children (element);
  DdcDer child;
  while (ddc_der_next (&iter, &child) && child.start + child.size <= part->start)
    continue;
  g_assert (child.start != NULL);
  return child;
}

/* An indefinite length stays as it is. */
static void
put_spliced (DdcDerWriter *writer, const DdcDer *element, const Splice *splice)
{
  const guint8 *body_end = element->body + element->body_size;
  const guint8 *end = element->start + element->size;
  if (body_end == end)
    ddc_der_begin (writer, element->tag);
  else
    put_span (writer, element->start, element->body);

  if (element->start == splice->parent.start)
    {
      put_span (writer, element->body, splice->from);
      if (splice->insert != NULL)
        ddc_der_put_raw (writer, splice->insert);
      put_span (writer, splice->to, end);
    }
  else
    {
      DdcDer child = child_around (element, &splice->parent);
      put_span (writer, element->body, child.start);
      put_spliced (writer, &child, splice);
      put_span (writer, child.start + child.size, end);
    }
  if (body_end == end)
    ddc_der_end (writer);
}

/* The document keeps the digests that it remembers. */
static void
keep_content (DdcCms *cms, const DdcCms *earlier)
{
  if (cms->content == NULL)
    return;
  ddc_content_unref (cms->content);
  cms->content = ddc_content_ref (earlier->content);
}

static void
apply (DdcCadesEdit *edit, Splice splice)
{
  if (edit->failure != NULL)
    return;
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  put_spliced (writer, &edit->cms->root, &splice);
  g_autoptr (GBytes) bytes = ddc_der_finish (writer);
  DdcCms *changed = ddc_cms_new (bytes, &edit->failure);
  if (changed == NULL)
    return;
  keep_content (changed, edit->cms);
  ddc_cms_free (edit->cms);
  edit->cms = changed;
}

DdcCadesEdit *
ddc_cades_edit_new (const DdcCms *cms, guint index)
{
  DdcCadesEdit *edit = g_new0 (DdcCadesEdit, 1);
  edit->cms = ddc_cms_new (cms->bytes, NULL);
  edit->index = index;
  g_assert (edit->cms != NULL);
  keep_content (edit->cms, cms);
  return edit;
}

void
ddc_cades_edit_free (DdcCadesEdit *edit)
{
  if (edit == NULL)
    return;
  ddc_cms_free (edit->cms);
  g_clear_error (&edit->failure);
  g_free (edit);
}

gboolean
ddc_cades_edit_check (const DdcCadesEdit *edit, GError **error)
{
  if (edit->failure != NULL)
    g_propagate_error (error, g_error_copy (edit->failure));
  return edit->failure == NULL;
}

GBytes *
ddc_cades_edit_finish (const DdcCadesEdit *edit, GError **error)
{
  return ddc_cades_edit_check (edit, error) ? g_bytes_ref (edit->cms->bytes) : NULL;
}

const DdcSignerInfo *
ddc_cades_edit_signer (const DdcCadesEdit *edit)
{
  return edit->cms->signers->pdata[edit->index];
}

void
ddc_cades_edit_replace (DdcCadesEdit *edit, DdcDer element, GBytes *replacement)
{
  DdcDer parent = edit->cms->root;
  for (DdcDer child; (child = child_around (&parent, &element)).start != element.start;)
    parent = child;
  apply (edit, (Splice){ parent, element.start, element.start + element.size, replacement });
}

/* In DER order as far as the set was in it. */
static void
add_to_set (DdcCadesEdit *edit, const DdcDer *set, GBytes *member)
{
  const guint8 *data = ddc_bytes_data (member);
  gsize size = g_bytes_get_size (member);
  const guint8 *place = set->body;
  DdcDerIter iter = ddc_der_children (set);
  for (DdcDer child; ddc_der_next (&iter, &child);)
    {
      int order = memcmp (child.start, data, MIN (child.size, size));
      if (order == 0)
        return;
      place = order < 0 ? child.start + child.size : place;
    }
  apply (edit, (Splice){ *set, place, place, member });
}

/* The same for an optional SET, which if absent is made under TAG after the field BEFORE. */
static void
add_to_field (DdcCadesEdit *edit, const DdcDer *set, DdcTag tag, const DdcDer *parent,
              const DdcDer *before, GBytes *member)
{
  if (set->start != NULL)
    {
      add_to_set (edit, set, member);
      return;
    }
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_put_bytes (writer, tag, member);
  g_autoptr (GBytes) field = ddc_der_finish (writer);
  const guint8 *place = before->start + before->size;
  apply (edit, (Splice){ *parent, place, place, field });
}

void
ddc_cades_edit_add_attribute (DdcCadesEdit *edit, const char *oid, GBytes *value)
{
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_cades_put_attribute (writer, oid, value);
  g_autoptr (GBytes) attribute = ddc_der_finish (writer);
  const DdcSignerInfo *info = ddc_cades_edit_signer (edit);
  add_to_field (edit, &info->unsigned_set, DDC_TAG_CONTEXT (1), &info->whole, &info->signature,
                attribute);
}

void
ddc_cades_edit_remove_attributes (DdcCadesEdit *edit, const char *oid)
{
  while (edit->failure == NULL && ddc_cades_has (ddc_cades_edit_signer (edit), oid))
    {
      const DdcSignerInfo *info = ddc_cades_edit_signer (edit);
      const DdcAttribute *attribute = &g_array_index (info->unsigned_attributes, DdcAttribute, 0);
      while (!g_str_equal (attribute->oid, oid))
        attribute++;
      /* The set may not be empty. */
      gboolean is_alone = attribute->whole.size == info->unsigned_set.body_size;
      ddc_cades_edit_replace (edit, is_alone ? info->unsigned_set : attribute->whole, NULL);
    }
}

void
ddc_cades_edit_add_digest (DdcCadesEdit *edit, GBytes *identifier)
{
  DdcDer added;
  ddc_der_parse (identifier, &added);
  DdcDer type = ddc_der_child (&added, 0);
  DdcDerIter iter = ddc_der_children (&edit->cms->digest_algorithms);
  for (DdcDer each; ddc_der_next (&iter, &each);)
    {
      DdcDer listed = ddc_der_child (&each, 0);
      if (ddc_der_equal (&listed, &type))
        return;
    }
  add_to_set (edit, &edit->cms->digest_algorithms, identifier);
}

void
ddc_cades_edit_add_certificate (DdcCadesEdit *edit, GBytes *choice)
{
  const DdcCms *cms = edit->cms;
  add_to_field (edit, &cms->certificates, DDC_TAG_CONTEXT (0), &cms->signed_data,
                &cms->encapsulated, choice);
}

void
ddc_cades_edit_add_proof (DdcCadesEdit *edit, GBytes *choice)
{
  const DdcCms *cms = edit->cms;
  add_to_field (edit, &cms->crls, DDC_TAG_CONTEXT (1), &cms->signed_data,
                cms->certificates.start != NULL ? &cms->certificates : &cms->encapsulated, choice);
  if (ddc_bytes_data (choice)[0] != DDC_TAG_SEQUENCE)
    ddc_cades_edit_raise_version (edit, 5);
}

/* At the end, so that the signers keep their numbers. */
void
ddc_cades_edit_add_signer (DdcCadesEdit *edit, GBytes *signer_info)
{
  const DdcDer *set = &edit->cms->signer_set;
  const guint8 *end = set->body + set->body_size;
  apply (edit, (Splice){ *set, end, end, signer_info });
}

void
ddc_cades_edit_raise_version (DdcCadesEdit *edit, guint64 version)
{
  guint64 present = 0;
  if (ddc_der_number (&edit->cms->version, &present) && present >= version)
    return;
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_put_number (writer, DDC_TAG_INTEGER, version);
  g_autoptr (GBytes) number = ddc_der_finish (writer);
  ddc_cades_edit_replace (edit, edit->cms->version, number);
}

gboolean
ddc_cades_is_frozen (const DdcCms *cms)
{
  for (guint i = 0; i < cms->signers->len; i++)
    if (ddc_cades_has (cms->signers->pdata[i], DDC_OID_ARCHIVE_STAMP_V2))
      return TRUE;
  return FALSE;
}
