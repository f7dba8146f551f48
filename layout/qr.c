#include "layout/qr.h"

#include <qrencode.h>

#define SYMBOL_VERSION 25
/* The least that the specification recommends. */
#define PIXELS_PER_MODULE 2

/* Trying all eight masks is most of the cost of a symbol. On compressed data in base64 this one
 * scores, on average, within 1% of the best by the penalty rules of ISO/IEC 18004. */
#define USUAL_MASK 4

/* libqrencode exports this where it is built with its tests, as on Debian, but never declares it.
 */
extern QRcode *QRcode_encodeMask (QRinput *input, int mask) __attribute__ ((weak));

#define STENCIL_SIZE (DDC_QR_MODULES * PIXELS_PER_MODULE)

struct DdcQrPress
{
  GHashTable *stencils; /* by the address of the payload */
  GAsyncQueue *orders;  /* payloads that no thread has taken yet */
  GThread *helper;
};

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

static guint8
pixel_bit (guint x)
{
  return (guint8)(G_BYTE_ORDER == G_LITTLE_ENDIAN ? 1U << x % 8 : 0x80U >> x % 8);
}

static void
cut_stencil (cairo_surface_t *stencil, const char *payload)
{
  QRcode *code = encode (payload);
  guint8 *pixels = cairo_image_surface_get_data (stencil);
  if (code == NULL || code->width != DDC_QR_MODULES || pixels == NULL)
    g_error ("a QR payload of %zu bytes cannot be encoded", strlen (payload));

  gsize stride = (gsize)cairo_image_surface_get_stride (stencil);
  for (gsize y = 0; y < DDC_QR_MODULES; y++)
    {
      guint8 *row = pixels + y * PIXELS_PER_MODULE * stride;
      const guint8 *modules = code->data + y * DDC_QR_MODULES;
      for (guint x = 0; x < STENCIL_SIZE; x++)
        row[x / 8] |= (guint8)((modules[x / PIXELS_PER_MODULE] & 1) * pixel_bit (x));
      for (gsize copy = 1; copy < PIXELS_PER_MODULE; copy++)
        memcpy (row + copy * stride, row, stride);
    }
  cairo_surface_mark_dirty (stencil);
  QRcode_free (code);
}

static gpointer
work_off (gpointer data)
{
  DdcQrPress *press = data;
  for (const char *payload; (payload = g_async_queue_try_pop (press->orders)) != NULL;)
    cut_stencil (ddc_qr_press_stencil (press, payload), payload);
  return NULL;
}

DdcQrPress *
ddc_qr_press_new (void)
{
  DdcQrPress *press = g_new0 (DdcQrPress, 1);
  press->stencils = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify)cairo_surface_destroy);
  press->orders = g_async_queue_new ();
  return press;
}

void
ddc_qr_press_order (DdcQrPress *press, const char *payload)
{
  gpointer key = GSIZE_TO_POINTER (payload);
  if (g_hash_table_contains (press->stencils, key))
    return;
  g_hash_table_insert (press->stencils, key,
                       cairo_image_surface_create (CAIRO_FORMAT_A1, STENCIL_SIZE, STENCIL_SIZE));
  g_async_queue_push (press->orders, key);
}

void
ddc_qr_press_start (DdcQrPress *press)
{
  /* Without a thread, freeing the press does all the work. */
  if (g_hash_table_size (press->stencils) > 0)
    press->helper = g_thread_try_new ("qr", work_off, press, NULL);
}

cairo_surface_t *
ddc_qr_press_stencil (const DdcQrPress *press, const char *payload)
{
  return g_hash_table_lookup (press->stencils, payload);
}

void
ddc_qr_press_free (DdcQrPress *press)
{
  work_off (press);
  if (press->helper != NULL)
    g_thread_join (press->helper);
  g_async_queue_unref (press->orders);
  g_hash_table_unref (press->stencils);
  g_free (press);
}
