#include "pades/dss.h"

#include "pdf/stream.h"

#define UNPACKED_LIMIT (4 * DDC_EVIDENCE_SIZE_LIMIT)

static GBytes *
certificate_at (const GPtrArray *array, guint index)
{
  return ddc_certificate_der (array->pdata[index]);
}

static GBytes *
crl_at (const GPtrArray *array, guint index)
{
  return ddc_crl_der (array->pdata[index]);
}

static GBytes *
answer_at (const GPtrArray *array, guint index)
{
  return ddc_ocsp_response (array->pdata[index]);
}

/* Tables 2 and 3. */
static const struct
{
  const char *in_store, *in_vri;
  const GPtrArray *(*list) (const DdcEvidence *evidence);
  GBytes *(*at) (const GPtrArray *array, guint index);
} kinds[] = {
  { "/Certs", "/Cert", ddc_evidence_certificates, certificate_at },
  { "/CRLs", "/CRL", ddc_evidence_crls, crl_at },
  { "/OCSPs", "/OCSP", ddc_evidence_ocsps, answer_at },
};

static GHashTable *
bytes_table_new (void)
{
  return g_hash_table_new_full (g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
}

DdcDss *
ddc_dss_new (void)
{
  DdcDss *dss = g_new (DdcDss, 1);
  *dss = (DdcDss){
    ddc_evidence_new (),
    g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_bytes_unref),
    bytes_table_new (),
    UNPACKED_LIMIT,
  };
  return dss;
}

void
ddc_dss_free (DdcDss *dss)
{
  ddc_evidence_unref (dss->evidence);
  g_hash_table_unref (dss->stamps);
  g_hash_table_unref (dss->seen);
  g_free (dss);
}

static GBytes *
unpack (DdcPdf *pdf, qpdf_oh stream, guint64 *room)
{
  guint limit = (guint)MIN (*room, DDC_EVIDENCE_SIZE_LIMIT);
  g_autoptr (GByteArray) data = g_byte_array_new ();
  gboolean read = limit > 0 && ddc_pdf_is (pdf, stream, ot_stream)
                  && ddc_pdf_stream_append (pdf, stream, data, limit, NULL);
  *room -= MIN (*room, data->len);
  return read ? g_byte_array_free_to_bytes (g_steal_pointer (&data)) : NULL;
}

static void
read_list (DdcDss *dss, DdcPdf *pdf, qpdf_oh list, GHashTable *visited)
{
  for (guint i = 0, count = ddc_pdf_length (pdf, list); i < count; i++)
    {
      qpdf_oh stream = ddc_pdf_item (pdf, list, i);
      GBytes *raw = ddc_pdf_is (pdf, stream, ot_stream)
                        && g_hash_table_add (visited, GUINT_TO_POINTER (ddc_pdf_id (pdf, stream)))
                      ? ddc_pdf_stream_raw (pdf, stream, NULL)
                      : NULL;
      g_autoptr (GBytes) data =
        raw != NULL && g_hash_table_add (dss->seen, raw) ? unpack (pdf, stream, &dss->room) : NULL;
      if (data != NULL)
        ddc_evidence_add_bytes (dss->evidence, data, NULL);
    }
}

void
ddc_dss_read (DdcDss *dss, DdcPdf *pdf)
{
  qpdf_oh store = ddc_pdf_get (pdf, pdf->root, "/DSS"), vri = ddc_pdf_get (pdf, store, "/VRI");
  g_autoptr (GHashTable) visited = g_hash_table_new (NULL, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (kinds); i++)
    read_list (dss, pdf, ddc_pdf_get (pdf, store, kinds[i].in_store), visited);

  g_auto (GStrv) keys = ddc_pdf_keys (pdf, vri);
  for (char **key = keys; *key != NULL; key++)
    {
      qpdf_oh entry = ddc_pdf_get (pdf, vri, *key);
      for (gsize i = 0; i < G_N_ELEMENTS (kinds); i++)
        read_list (dss, pdf, ddc_pdf_get (pdf, entry, kinds[i].in_vri), visited);

      g_autofree char *upper = g_ascii_strup (*key + 1, -1);
      GBytes *token = g_hash_table_contains (dss->stamps, upper)
                        ? NULL
                        : unpack (pdf, ddc_pdf_get (pdf, entry, "/TS"), &dss->room);
      if (token != NULL)
        g_hash_table_insert (dss->stamps, g_steal_pointer (&upper), token);
    }
}

char *
ddc_dss_key (GBytes *contents)
{
  g_autofree char *hex = g_compute_checksum_for_bytes (G_CHECKSUM_SHA1, contents);
  return g_ascii_strup (hex, -1);
}

/* The data of each stream in LIST -> that stream. */
static GHashTable *
index_list (DdcPdf *pdf, qpdf_oh list)
{
  GHashTable *index = bytes_table_new ();
  guint64 room = UNPACKED_LIMIT;
  for (guint i = 0, count = ddc_pdf_length (pdf, list); i < count; i++)
    {
      qpdf_oh stream = ddc_pdf_item (pdf, list, i);
      GBytes *data = unpack (pdf, stream, &room);
      if (data != NULL)
        g_hash_table_insert (index, data, GUINT_TO_POINTER (stream));
    }
  return index;
}

/* Adds DATA to LIST unless INDEX has it. STREAM is 0 to make one. */
static qpdf_oh
list_once (DdcPdf *pdf, qpdf_oh list, GHashTable *index, GBytes *data, qpdf_oh stream)
{
  qpdf_oh listed = GPOINTER_TO_UINT (g_hash_table_lookup (index, data));
  if (listed != 0)
    return listed;
  if (stream == 0)
    stream = ddc_pdf_new_stream (pdf, data);
  qpdf_oh_append_item (pdf->qpdf, list, stream);
  return stream;
}

static qpdf_oh
own_list (DdcPdf *pdf, qpdf_oh dictionary, const char *key)
{
  qpdf_oh list = ddc_pdf_copy_array (pdf, ddc_pdf_get (pdf, dictionary, key));
  qpdf_oh_replace_key (pdf->qpdf, dictionary, key, list);
  return list;
}

void
ddc_dss_add (DdcPdfUpdate *update, const char *key, const DdcEvidence *evidence)
{
  DdcPdf *pdf = ddc_pdf_update_file (update);
  g_autofree char *name = g_strconcat ("/", key, NULL);
  qpdf_oh store = ddc_pdf_copy_dictionary (pdf, ddc_pdf_get (pdf, pdf->root, "/DSS"));
  qpdf_oh vri = ddc_pdf_copy_dictionary (pdf, ddc_pdf_get (pdf, store, "/VRI"));
  qpdf_oh entry = ddc_pdf_copy_dictionary (pdf, ddc_pdf_get (pdf, vri, name));

  for (gsize i = 0; i < G_N_ELEMENTS (kinds); i++)
    {
      const GPtrArray *objects = kinds[i].list (evidence);
      if (objects->len == 0)
        continue;
      qpdf_oh all = own_list (pdf, store, kinds[i].in_store);
      qpdf_oh own = own_list (pdf, entry, kinds[i].in_vri);
      g_autoptr (GHashTable) in_all = index_list (pdf, all);
      g_autoptr (GHashTable) in_own = index_list (pdf, own);
      for (guint j = 0; j < objects->len; j++)
        {
          GBytes *data = kinds[i].at (objects, j);
          list_once (pdf, own, in_own, data, list_once (pdf, all, in_all, data, 0));
        }
    }

  if (key != NULL)
    {
      qpdf_oh_replace_key (pdf->qpdf, vri, name, entry);
      qpdf_oh_replace_key (pdf->qpdf, store, "/VRI", vri);
    }
  qpdf_oh_replace_key (pdf->qpdf, store, "/Type", qpdf_oh_new_name (pdf->qpdf, "/DSS"));
  ddc_pdf_update_set (update, pdf->root, "/DSS", qpdf_make_indirect_object (pdf->qpdf, store));
}
