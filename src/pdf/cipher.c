#include "pdf/cipher.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "pdf/stream.h"

#include <nettle/aes.h>
#include <nettle/arcfour.h>
#include <nettle/cbc.h>
#include <nettle/md5.h>
#include <openssl/rand.h>

#define KEY_LABEL "Encryption key = "

typedef enum
{
  METHOD_NONE,
  METHOD_RC4,
  METHOD_AES128,
  METHOD_AES256,
  METHOD_UNKNOWN,
} Method;

struct DdcPdfCipher
{
  DdcPdf *pdf;
  GBytes *key;
  Method strings, streams;
};

static Method
read_method (DdcPdf *pdf, qpdf_oh encrypt, const char *which)
{
  static const char *const names[] = {
    [METHOD_NONE] = "/None",
    [METHOD_RC4] = "/V2",
    [METHOD_AES128] = "/AESV2",
    [METHOD_AES256] = "/AESV3",
  };
  if (ddc_pdf_unsigned (pdf, ddc_pdf_get (pdf, encrypt, "/V")) < 4)
    return METHOD_RC4;
  g_autofree char *name = ddc_pdf_text (pdf, ddc_pdf_get (pdf, encrypt, which));
  if (name == NULL || g_str_equal (name, "Identity"))
    return METHOD_NONE;

  g_autofree char *key = g_strconcat ("/", name, NULL);
  qpdf_oh filter = ddc_pdf_get (pdf, ddc_pdf_get (pdf, encrypt, "/CF"), key);
  Method method = METHOD_NONE;
  while (method < METHOD_UNKNOWN
         && !ddc_pdf_is_name (pdf, ddc_pdf_get (pdf, filter, "/CFM"), names[method]))
    method++;
  return method;
}

/* Only qpdf's job interface tells the key. */
static GBytes *
read_key (DdcPdf *pdf)
{
  g_autofree char *facts =
    ddc_pdf_describe (pdf, (const char *[]){ "--show-encryption", "--show-encryption-key" });
  char *line = facts != NULL ? strstr (facts, KEY_LABEL) : NULL;
  if (line == NULL)
    return NULL;
  line[strcspn (line, "\n")] = '\0';
  return ddc_bytes_from_hex (line + strlen (KEY_LABEL));
}

static gboolean
fits (Method method, gsize key_size)
{
  return method == METHOD_NONE || (method == METHOD_RC4 && key_size > 0)
         || (method == METHOD_AES128 && key_size == AES128_KEY_SIZE)
         || (method == METHOD_AES256 && key_size == AES256_KEY_SIZE);
}

DdcPdfCipher *
ddc_pdf_cipher_new (DdcPdf *pdf, GError **error)
{
  DdcPdfCipher cipher = { pdf };
  if (qpdf_is_encrypted (pdf->qpdf))
    {
      qpdf_oh encrypt = ddc_pdf_get (pdf, qpdf_get_trailer (pdf->qpdf), "/Encrypt");
      cipher = (DdcPdfCipher){ pdf, read_key (pdf), read_method (pdf, encrypt, "/StrF"),
                               read_method (pdf, encrypt, "/StmF") };
    }
  gsize size = cipher.key != NULL ? g_bytes_get_size (cipher.key) : 0;
  if (fits (cipher.strings, size) && fits (cipher.streams, size))
    return g_memdup2 (&cipher, sizeof cipher);

  g_bytes_unref (cipher.key);
  ddc_fail (error, DDC_ERROR_UNSUPPORTED, "%s",
            _ ("The PDF is encrypted in a way that is not supported."));
  return NULL;
}

void
ddc_pdf_cipher_free (DdcPdfCipher *cipher)
{
  g_bytes_unref (cipher->key);
  g_free (cipher);
}

/* Algorithm 1 */
static gsize
derive_key (const DdcPdfCipher *cipher, Method method, qpdf_oh owner, guint8 key[MD5_DIGEST_SIZE])
{
  guint id = ddc_pdf_id (cipher->pdf, owner);
  guint generation = (guint)qpdf_oh_get_generation (cipher->pdf->qpdf, owner);
  const guint8 salt[] = { (guint8)id, (guint8)(id >> 8), (guint8)(id >> 16), (guint8)generation,
                          (guint8)(generation >> 8) };
  struct md5_ctx md5;
  md5_init (&md5);
  md5_update (&md5, g_bytes_get_size (cipher->key), ddc_bytes_data (cipher->key));
  md5_update (&md5, sizeof salt, salt);
  if (method == METHOD_AES128)
    md5_update (&md5, 4, (const guint8 *)"sAlT");
  md5_digest (&md5, MD5_DIGEST_SIZE, key);
  return MIN (g_bytes_get_size (cipher->key) + sizeof salt, MD5_DIGEST_SIZE);
}

static GBytes *
encrypt_aes (Method method, const guint8 *key, GBytes *data)
{
  gsize size = g_bytes_get_size (data), padding = AES_BLOCK_SIZE - size % AES_BLOCK_SIZE;
  guint8 *out = g_malloc (AES_BLOCK_SIZE + size + padding), *body = out + AES_BLOCK_SIZE;
  guint8 chain[AES_BLOCK_SIZE];
  if (RAND_bytes (chain, sizeof chain) != 1)
    g_error ("no random numbers");
  memcpy (out, chain, sizeof chain);
  if (size > 0)
    memcpy (body, ddc_bytes_data (data), size);
  memset (body + size, (int)padding, padding);

  if (method == METHOD_AES128)
    {
      struct aes128_ctx aes;
      aes128_set_encrypt_key (&aes, key);
      cbc_aes128_encrypt (&aes, chain, size + padding, body, body);
    }
  else
    {
      struct aes256_ctx aes;
      aes256_set_encrypt_key (&aes, key);
      cbc_aes256_encrypt (&aes, chain, size + padding, body, body);
    }
  return g_bytes_new_take (out, AES_BLOCK_SIZE + size + padding);
}

static GBytes *
encrypt_data (const DdcPdfCipher *cipher, Method method, qpdf_oh owner, GBytes *data)
{
  if (method == METHOD_NONE)
    return g_bytes_ref (data);
  if (method == METHOD_AES256)
    return encrypt_aes (method, ddc_bytes_data (cipher->key), data);

  guint8 key[MD5_DIGEST_SIZE];
  gsize key_size = derive_key (cipher, method, owner, key), size = g_bytes_get_size (data);
  if (method == METHOD_AES128)
    return encrypt_aes (method, key, data);
  guint8 *out = g_malloc (size);
  struct arcfour_ctx rc4;
  arcfour_set_key (&rc4, key_size, key);
  arcfour_crypt (&rc4, size, out, ddc_bytes_data (data));
  return g_bytes_new_take (out, size);
}

GBytes *
ddc_pdf_cipher_string (const DdcPdfCipher *cipher, qpdf_oh owner, GBytes *data)
{
  return encrypt_data (cipher, cipher->strings, owner, data);
}

GBytes *
ddc_pdf_cipher_stream (const DdcPdfCipher *cipher, qpdf_oh owner, GBytes *data)
{
  return encrypt_data (cipher, cipher->streams, owner, data);
}
