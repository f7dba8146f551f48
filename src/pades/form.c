#include "pades/form.h"

typedef struct
{
  DdcForm *form;
  GHashTable *seen; /* numbers of fields, widgets and lists */
} Walk;

static void
field_free (DdcField *field)
{
  g_free (field->name);
  g_array_unref (field->widgets);
  g_free (field);
}

static gboolean
is_new (Walk *walk, qpdf_oh object)
{
  guint id = ddc_pdf_id (walk->form->pdf, object);
  return id == 0 || g_hash_table_add (walk->seen, GUINT_TO_POINTER (id));
}

static gboolean
is_signature (DdcPdf *pdf, qpdf_oh object)
{
  return ddc_pdf_is_name (pdf, ddc_pdf_get_inherited (pdf, object, "/FT"), "/Sig");
}

static gboolean
is_mere_widget (DdcPdf *pdf, qpdf_oh object)
{
  return ddc_pdf_get (pdf, object, "/T") == 0 && ddc_pdf_get (pdf, object, "/Kids") == 0
         && ddc_pdf_get (pdf, object, "/V") == 0
         && is_signature (pdf, object) == is_signature (pdf, ddc_pdf_get (pdf, object, "/Parent"));
}

static void
add_field (Walk *walk, qpdf_oh object, const char *parent, guint depth)
{
  DdcPdf *pdf = walk->form->pdf;
  if (!ddc_pdf_is (pdf, object, ot_dictionary) || depth > DDC_PDF_DEPTH_LIMIT
      || !is_new (walk, object))
    return;

  g_autofree char *own = ddc_pdf_text (pdf, ddc_pdf_get (pdf, object, "/T"));
  DdcField *field = g_new0 (DdcField, 1);
  field->object = object;
  field->name = g_strconcat (parent, *parent != '\0' && own != NULL ? "." : "", own, NULL);
  field->is_signature = is_signature (pdf, object);
  field->value = field->is_signature ? ddc_pdf_get (pdf, object, "/V") : 0;
  field->widgets = g_array_new (FALSE, FALSE, sizeof (qpdf_oh));
  if (!ddc_pdf_is (pdf, field->value, ot_dictionary))
    field->value = 0;
  if (ddc_pdf_get (pdf, object, "/Rect") != 0)
    g_array_append_val (field->widgets, object);
  g_ptr_array_add (walk->form->fields, field);

  qpdf_oh kids = ddc_pdf_get (pdf, object, "/Kids");
  for (guint i = 0, count = is_new (walk, kids) ? ddc_pdf_length (pdf, kids) : 0; i < count; i++)
    {
      qpdf_oh kid = ddc_pdf_item (pdf, kids, i);
      if (!is_mere_widget (pdf, kid) || is_signature (pdf, kid) != field->is_signature)
        add_field (walk, kid, field->name, depth + 1);
      else if (kid != 0 && is_new (walk, kid))
        g_array_append_val (field->widgets, kid);
    }
}

static void
add_unlisted (Walk *walk, qpdf_oh page)
{
  DdcPdf *pdf = walk->form->pdf;
  qpdf_oh annotations = ddc_pdf_get (pdf, page, "/Annots");
  for (guint i = 0, count = ddc_pdf_length (pdf, annotations); i < count; i++)
    {
      qpdf_oh annotation = ddc_pdf_item (pdf, annotations, i);
      if (ddc_pdf_is_name (pdf, ddc_pdf_get (pdf, annotation, "/FT"), "/Sig"))
        add_field (walk, annotation, "", 0);
    }
}

DdcForm *
ddc_form_new (DdcPdf *pdf)
{
  DdcForm *form = g_new (DdcForm, 1);
  *form = (DdcForm){ pdf, ddc_pdf_list_pages (pdf, G_MAXUINT, NULL),
                     g_ptr_array_new_with_free_func ((GDestroyNotify)field_free) };
  g_autoptr (GHashTable) seen = g_hash_table_new (NULL, NULL);
  Walk walk = { form, seen };
  qpdf_oh fields = ddc_pdf_get (pdf, ddc_pdf_get (pdf, pdf->root, "/AcroForm"), "/Fields");
  for (guint i = 0, count = ddc_pdf_length (pdf, fields); i < count; i++)
    add_field (&walk, ddc_pdf_item (pdf, fields, i), "", 0);
  for (guint i = 0; form->pages != NULL && i < form->pages->len; i++)
    add_unlisted (&walk, g_array_index (form->pages, qpdf_oh, i));
  return form;
}

DdcForm *
ddc_form_open (DdcContent *file, GError **error)
{
  DdcPdf *pdf = ddc_pdf_open (file, error);
  return pdf != NULL ? ddc_form_new (pdf) : NULL;
}

void
ddc_form_free (DdcForm *form)
{
  g_clear_pointer (&form->pages, g_array_unref);
  g_ptr_array_unref (form->fields);
  g_clear_pointer (&form->pdf, ddc_pdf_free);
  g_free (form);
}

gboolean
ddc_field_range (DdcPdf *pdf, const DdcField *field, DdcRange *range)
{
  qpdf_oh array = ddc_pdf_get (pdf, field->value, "/ByteRange");
  double size = (double)g_bytes_get_size (pdf->bytes), n[4];
  for (guint i = 0; i < G_N_ELEMENTS (n); i++)
    if (!ddc_pdf_is (pdf, ddc_pdf_item (pdf, array, i), ot_integer))
      return FALSE;
  if (ddc_pdf_length (pdf, array) != G_N_ELEMENTS (n)
      || !ddc_pdf_numbers (pdf, array, n, G_N_ELEMENTS (n)) || n[0] != 0 || n[1] <= 0
      || n[2] < n[1] + 2 || n[3] <= 0 || n[2] + n[3] > size)
    return FALSE;
  *range = (DdcRange){ (gsize)n[1], (gsize)n[2], (gsize)(n[2] + n[3]) };
  return TRUE;
}

gsize
ddc_form_rights_end (const DdcForm *form)
{
  DdcPdf *pdf = form->pdf;
  qpdf_oh permissions = ddc_pdf_get (pdf, pdf->root, "/Perms");
  DdcField rights = { .value = ddc_pdf_get (pdf, permissions, "/UR3") };
  DdcRange range = { 0 };
  if (rights.value == 0)
    rights.value = ddc_pdf_get (pdf, permissions, "/UR");
  return ddc_field_range (pdf, &rights, &range) ? range.end : 0;
}

gboolean
ddc_field_is_stamp (DdcPdf *pdf, const DdcField *field)
{
  return ddc_pdf_is_name (pdf, ddc_pdf_get (pdf, field->value, "/SubFilter"),
                          "/" DDC_SUB_FILTER_STAMP);
}

/* Of qpdf_oh: the parameters of each signature reference of METHOD, or the reference itself if it
 * has none. */
static GArray *
list_transforms (DdcPdf *pdf, const DdcField *field, const char *method)
{
  GArray *found = g_array_new (FALSE, FALSE, sizeof (qpdf_oh));
  qpdf_oh references = ddc_pdf_get (pdf, field->value, "/Reference");
  for (guint i = 0, count = ddc_pdf_length (pdf, references); i < count; i++)
    {
      qpdf_oh reference = ddc_pdf_item (pdf, references, i);
      qpdf_oh parameters = ddc_pdf_get (pdf, reference, "/TransformParams");
      if (ddc_pdf_is_name (pdf, ddc_pdf_get (pdf, reference, "/TransformMethod"), method))
        g_array_append_vals (found, parameters != 0 ? &parameters : &reference, 1);
    }
  return found;
}

/* Of qpdf_oh, where 0 locks nothing. */
static GArray *
list_locks (DdcPdf *pdf, const DdcField *field)
{
  GArray *locks = list_transforms (pdf, field, "/FieldMDP");
  qpdf_oh own = ddc_pdf_get (pdf, field->object, "/Lock");
  return g_array_append_val (locks, own);
}

static DdcPermit
read_permit (DdcPdf *pdf, qpdf_oh parameters, DdcPermit fallback)
{
  qpdf_oh stated = ddc_pdf_get (pdf, parameters, "/P");
  guint permit = ddc_pdf_unsigned (pdf, stated);
  if (stated == 0)
    return fallback;
  return permit >= DDC_PERMIT_NOTHING && permit <= DDC_PERMIT_COMMENTS ? (DdcPermit)permit
                                                                       : DDC_PERMIT_NOTHING;
}

static DdcPermit
least_permit (DdcPdf *pdf, const GArray *list, DdcPermit fallback)
{
  DdcPermit least = DDC_PERMIT_COMMENTS;
  for (guint i = 0; i < list->len; i++)
    {
      DdcPermit stated = read_permit (pdf, g_array_index (list, qpdf_oh, i), fallback);
      least = MIN (least, stated);
    }
  return least;
}

/* A field's lock can only take permissions away. */
DdcPermit
ddc_form_permit (const DdcForm *form)
{
  DdcPdf *pdf = form->pdf;
  DdcPermit least = DDC_PERMIT_COMMENTS;
  gboolean certified = FALSE;
  for (guint i = 0; i < form->fields->len; i++)
    {
      const DdcField *field = form->fields->pdata[i];
      if (field->value == 0 || ddc_field_is_stamp (pdf, field))
        continue;
      g_autoptr (GArray) certifications = list_transforms (pdf, field, "/DocMDP");
      g_autoptr (GArray) locks = list_locks (pdf, field);
      least = MIN (least, least_permit (pdf, certifications, DDC_PERMIT_FORMS));
      least = MIN (least, least_permit (pdf, locks, DDC_PERMIT_COMMENTS));
      certified = certified || certifications->len > 0;
    }
  return certified || least == DDC_PERMIT_NOTHING ? least : DDC_PERMIT_UNSTATED;
}

static gboolean
is_within (const char *name, const char *branch)
{
  gsize size = strlen (branch);
  return strncmp (name, branch, size) == 0 && (name[size] == '\0' || name[size] == '.');
}

static gboolean
lock_holds (DdcPdf *pdf, qpdf_oh lock, const char *name)
{
  qpdf_oh action = ddc_pdf_get (pdf, lock, "/Action"), names = ddc_pdf_get (pdf, lock, "/Fields");
  gboolean includes = ddc_pdf_is_name (pdf, action, "/Include");
  if (!includes && !ddc_pdf_is_name (pdf, action, "/Exclude"))
    return action != 0;

  for (guint i = 0, count = ddc_pdf_length (pdf, names); i < count; i++)
    {
      g_autofree char *listed = ddc_pdf_text (pdf, ddc_pdf_item (pdf, names, i));
      /* A field hands its value down to those below it. */
      if (listed != NULL && (is_within (name, listed) || (includes && is_within (listed, name))))
        return includes;
    }
  return !includes;
}

gboolean
ddc_form_locks (const DdcForm *form, const char *name)
{
  DdcPdf *pdf = form->pdf;
  for (guint i = 0; i < form->fields->len; i++)
    {
      const DdcField *field = form->fields->pdata[i];
      g_autoptr (GArray) locks = field->value != 0 ? list_locks (pdf, field) : NULL;
      for (guint j = 0; locks != NULL && j < locks->len; j++)
        if (lock_holds (pdf, g_array_index (locks, qpdf_oh, j), name))
          return TRUE;
    }
  return FALSE;
}
