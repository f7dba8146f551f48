#include "pki/evidence.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/file.h"
#include "base/i18n.h"
#include "pki/fields.h"

#include <sys/stat.h>

#define OID_SIGNED_DATA "1.2.840.113549.1.7.2"

struct DdcEvidence
{
  GPtrArray *certificates, *crls, *ocsps;
  GHashTable *digests; /* of the certificates */
};

DdcEvidence *
ddc_evidence_new (void)
{
  DdcEvidence *evidence = g_atomic_rc_box_new (DdcEvidence);
  evidence->certificates = ddc_certificate_array_new ();
  evidence->crls = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_crl_unref);
  evidence->ocsps = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_ocsp_unref);
  evidence->digests = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  return evidence;
}

DdcEvidence *
ddc_evidence_ref (DdcEvidence *evidence)
{
  return g_atomic_rc_box_acquire (evidence);
}

static void
clear_evidence (gpointer data)
{
  DdcEvidence *evidence = data;
  g_hash_table_unref (evidence->digests);
  g_ptr_array_unref (evidence->certificates);
  g_ptr_array_unref (evidence->crls);
  g_ptr_array_unref (evidence->ocsps);
}

void
ddc_evidence_unref (DdcEvidence *evidence)
{
  if (evidence != NULL)
    g_atomic_rc_box_release_full (evidence, clear_evidence);
}

void
ddc_evidence_add_certificate (DdcEvidence *evidence, DdcCertificate *certificate)
{
  if (g_hash_table_add (evidence->digests, g_strdup (ddc_certificate_sha256 (certificate))))
    g_ptr_array_add (evidence->certificates, ddc_certificate_ref (certificate));
}

void
ddc_evidence_add_crl (DdcEvidence *evidence, DdcCrl *crl)
{
  for (guint i = 0; i < evidence->crls->len; i++)
    if (evidence->crls->pdata[i] == crl
        || g_bytes_equal (ddc_crl_der (evidence->crls->pdata[i]), ddc_crl_der (crl)))
      return;
  g_ptr_array_add (evidence->crls, ddc_crl_ref (crl));
}

static void
add_certificates (DdcEvidence *evidence, const GPtrArray *certificates)
{
  for (guint i = 0; i < certificates->len; i++)
    ddc_evidence_add_certificate (evidence, certificates->pdata[i]);
}

void
ddc_evidence_add_ocsp (DdcEvidence *evidence, DdcOcsp *ocsp)
{
  for (guint i = 0; i < evidence->ocsps->len; i++)
    if (g_bytes_equal (ddc_ocsp_basic (evidence->ocsps->pdata[i]), ddc_ocsp_basic (ocsp)))
      return;
  g_ptr_array_add (evidence->ocsps, ddc_ocsp_ref (ocsp));
  add_certificates (evidence, ddc_ocsp_certificates (ocsp));
}

void
ddc_evidence_merge (DdcEvidence *evidence, const DdcEvidence *other)
{
  if (other == NULL)
    return;
  add_certificates (evidence, other->certificates);
  for (guint i = 0; i < other->crls->len; i++)
    ddc_evidence_add_crl (evidence, other->crls->pdata[i]);
  for (guint i = 0; i < other->ocsps->len; i++)
    ddc_evidence_add_ocsp (evidence, other->ocsps->pdata[i]);
}

static gboolean
add_object (DdcEvidence *evidence, const DdcDer *element)
{
  g_autoptr (GBytes) der = ddc_der_bytes (element);
  g_autoptr (DdcCrl) crl = ddc_crl_new (der, NULL);
  if (crl != NULL)
    {
      ddc_evidence_add_crl (evidence, crl);
      return TRUE;
    }
  g_autoptr (DdcCertificate) certificate = ddc_certificate_new (der, NULL);
  if (certificate != NULL)
    {
      ddc_evidence_add_certificate (evidence, certificate);
      return TRUE;
    }
  g_autoptr (DdcOcsp) ocsp = ddc_ocsp_new (der, NULL);
  if (ocsp != NULL)
    ddc_evidence_add_ocsp (evidence, ocsp);
  return ocsp != NULL;
}

/* The certificates and crls fields of a SignedData; the latter may hold OCSP (RFC 5940). */
static gboolean
add_bundle (DdcEvidence *evidence, const DdcDer *content_info)
{
  DdcDer wrapper = ddc_der_child (content_info, 1);
  DdcDer signed_data = ddc_der_child (&wrapper, 0);
  gboolean any = FALSE;
  for (guint field = 0; field <= 1; field++)
    {
      DdcDer set = ddc_field_tagged (&signed_data, DDC_TAG_CONTEXT (field));
      DdcDer item;
      for (DdcDerIter iter = ddc_der_children (&set); ddc_der_next (&iter, &item);)
        {
          DdcDer object = item.tag == DDC_TAG_CONTEXT (1) ? ddc_der_child (&item, 1) : item;
          if (object.tag == DDC_TAG_SEQUENCE && add_object (evidence, &object))
            any = TRUE;
        }
    }
  return any;
}

/* Objects may follow one another, and editors and servers leave line ends after the last. */
static gboolean
add_binary (DdcEvidence *evidence, GBytes *bytes)
{
  gsize size = g_bytes_get_size (bytes);
  gboolean any = FALSE;
  for (gsize at = 0; at < size;)
    {
      g_autoptr (GBytes) rest = g_bytes_new_from_bytes (bytes, at, size - at);
      DdcDer element;
      if (!ddc_der_parse (rest, &element) || element.tag != DDC_TAG_SEQUENCE)
        break;
      DdcDer type = ddc_der_child (&element, 0);
      if (!(ddc_der_is_oid (&type, OID_SIGNED_DATA) ? add_bundle (evidence, &element)
                                                    : add_object (evidence, &element)))
        break;
      any = TRUE;
      at += element.size;
    }
  return any;
}

gboolean
ddc_evidence_add_bytes (DdcEvidence *evidence, GBytes *bytes, GError **error)
{
  g_autoptr (GPtrArray) objects = ddc_bytes_unarmor (bytes);
  gboolean any = FALSE;
  for (guint i = 0; objects != NULL && i < objects->len; i++)
    if (add_binary (evidence, objects->pdata[i]))
      any = TRUE;
  return any
         || ddc_fail (error, DDC_ERROR_INPUT,
                      _ ("This is not a certificate, a revocation list or an OCSP answer."));
}

static gboolean
add_file (DdcEvidence *evidence, const char *path, GError **error)
{
  g_autoptr (GBytes) file = ddc_file_read (path, DDC_EVIDENCE_SIZE_LIMIT, error);
  if (file == NULL)
    return FALSE;
  if (ddc_evidence_add_bytes (evidence, file, error))
    return TRUE;
  g_autofree char *shown = ddc_text_printable (path);
  g_prefix_error (error, "%s: ", shown);
  return FALSE;
}

static int
compare_paths (gconstpointer a, gconstpointer b)
{
  return strcmp (*(const char *const *)a, *(const char *const *)b);
}

/* Sorted, so that results do not depend on the file system. */
static gboolean
queue_folder (GQueue *queue, const char *path, GError **error)
{
  g_autoptr (GError) cause = NULL;
  g_autoptr (GDir) folder = g_dir_open (path, 0, &cause);
  if (folder == NULL)
    return ddc_fail (error, DDC_ERROR_FILE, "%s", cause->message);

  g_autoptr (GPtrArray) paths = g_ptr_array_new ();
  for (const char *name; (name = g_dir_read_name (folder)) != NULL;)
    g_ptr_array_add (paths, g_build_filename (path, name, NULL));
  g_ptr_array_sort (paths, compare_paths);
  for (guint i = 0; i < paths->len; i++)
    g_queue_push_tail (queue, paths->pdata[i]);
  return TRUE;
}

gboolean
ddc_evidence_add_path (DdcEvidence *evidence, const char *path, GError **error)
{
  if (!g_file_test (path, G_FILE_TEST_IS_DIR))
    return add_file (evidence, path, error);

  GQueue queue = G_QUEUE_INIT;
  if (!queue_folder (&queue, path, error))
    return FALSE;
  /* Links may lead in circles. */
  g_autoptr (GHashTable) visited = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  while (!g_queue_is_empty (&queue))
    {
      g_autofree char *next = g_queue_pop_head (&queue);
      struct stat status;
      if (stat (next, &status) != 0)
        continue;
      if (S_ISREG (status.st_mode))
        add_file (evidence, next, NULL);
      else if (S_ISDIR (status.st_mode)
               && g_hash_table_add (visited, g_strdup_printf ("%ju:%ju", (uintmax_t)status.st_dev,
                                                              (uintmax_t)status.st_ino)))
        queue_folder (&queue, next, NULL);
    }
  return TRUE;
}

const GPtrArray *
ddc_evidence_certificates (const DdcEvidence *evidence)
{
  return evidence->certificates;
}

const GPtrArray *
ddc_evidence_crls (const DdcEvidence *evidence)
{
  return evidence->crls;
}

const GPtrArray *
ddc_evidence_ocsps (const DdcEvidence *evidence)
{
  return evidence->ocsps;
}
