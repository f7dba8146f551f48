#include "pkcs11/helper/helper.h"

/* Enough for RSA with 16384 bits. Asking for the size first would spend a one-signature login on
 * some tokens. */
#define MAX_SIGNATURE_SIZE 2048

static void
sign_directly (Helper *helper, const DdcP11Request *request, DdcP11Reply *reply)
{
  /* Cryptoki has no const, so it gets copies. */
  gsize parameter_size, data_size;
  g_autofree guint8 *parameter =
    g_bytes_unref_to_data (g_bytes_ref (request->parameter), &parameter_size);
  g_autofree guint8 *data = g_bytes_unref_to_data (g_bytes_ref (request->data), &data_size);

  CK_MECHANISM mechanism = { request->mechanism, parameter, parameter_size };
  if (!CALL (helper, reply, C_SignInit, helper->session, &mechanism, request->key))
    return;
  if (request->authenticate
      && !CALL (helper, reply, C_Login, helper->session, CKU_CONTEXT_SPECIFIC, helper->pin,
                helper->pin_size))
    return;

  CK_BYTE signature[MAX_SIGNATURE_SIZE];
  CK_ULONG size = sizeof signature;
  if (CALL (helper, reply, C_Sign, helper->session, data, data_size, signature, &size))
    reply->signature = g_bytes_new (signature, MIN (size, sizeof signature));
}

/* libp11 is never given a PIN: it would keep a copy and log in with it on its own. When it fails,
 * the direct call either succeeds or yields the module's own return code. */
void
helper_sign (Helper *helper, const DdcP11Request *request, DdcP11Reply *reply)
{
  if (!request->authenticate)
    reply->signature = helper_sign_with_libp11 (helper, request);
  if (reply->signature == NULL)
    sign_directly (helper, request, reply);
}
