#include "layout/qr.h"

#include <qrencode.h>
#include <string.h>

#define SYMBOL_VERSION 25
#define ROW_SIZE (((gsize)DDC_QR_PIXELS + 7) / 8)

/* Trying all eight masks is most of the cost of a symbol. On compressed data in base64 this one
 * scores, on average, within 1% of the best by the penalty rules of ISO/IEC 18004. */
#define USUAL_MASK 4

/* libqrencode exports this where it is built with its tests, as on Debian, but never declares it.
 */
extern QRcode *QRcode_encodeMask (QRinput *input, int mask) __attribute__ ((weak));

G_DEFINE_AUTOPTR_CLEANUP_FUNC (QRinput, QRinput_free)

static QRcode *
encode (const char *payload)
{
  const int size = (int)strlen (payload);
  g_autoptr (QRinput) input = QRinput_new2 (SYMBOL_VERSION, QR_ECLEVEL_M);
  if (input == NULL || QRinput_append (input, QR_MODE_8, size, (const guint8 *)payload) != 0)
    return NULL;
  /* A short payload is padded with a regular pattern, for which the choice of mask matters. */
  if (QRcode_encodeMask != NULL && size > DDC_QR_CAPACITY * 3 / 4)
    return QRcode_encodeMask (input, USUAL_MASK);
  return QRcode_encodeInput (input);
}

GByteArray *
ddc_qr_image (const char *payload)
{
  QRcode *code = encode (payload);
  if (code == NULL || code->width != DDC_QR_MODULES)
    g_error ("a QR payload of %zu bytes cannot be encoded", strlen (payload));

  GByteArray *image = g_byte_array_new ();
  for (gsize y = 0; y < DDC_QR_MODULES; y++)
    {
      guint8 row[ROW_SIZE] = { 0 };
      const guint8 *modules = code->data + y * DDC_QR_MODULES;
      for (guint x = 0; x < DDC_QR_PIXELS; x++)
        row[x / 8] |= (guint8)((modules[x / DDC_QR_PIXELS_PER_MODULE] & 1) << (7 - x % 8));
      for (guint copy = 0; copy < DDC_QR_PIXELS_PER_MODULE; copy++)
        g_byte_array_append (image, row, sizeof row);
    }
  QRcode_free (code);
  return image;
}
