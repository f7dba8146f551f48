#include "layout/qr.h"

#include <qrencode.h>

#define SYMBOL_VERSION 25
/* The least that the specification recommends. */
#define PIXELS_PER_MODULE 2

typedef struct
{
  const char *const *payloads;
  GPtrArray *stencils;
  int next; /* the first payload that no thread has taken */
} Work;

static guint8
pixel_bit (guint x)
{
  return (guint8)(G_BYTE_ORDER == G_LITTLE_ENDIAN ? 1U << x % 8 : 0x80U >> x % 8);
}

static cairo_surface_t *
encode (const char *payload)
{
  QRcode *code = QRcode_encodeData ((int)strlen (payload), (const guint8 *)payload, SYMBOL_VERSION,
                                    QR_ECLEVEL_M);
  const guint size = DDC_QR_MODULES * PIXELS_PER_MODULE;
  cairo_surface_t *stencil = cairo_image_surface_create (CAIRO_FORMAT_A1, (int)size, (int)size);
  guint8 *pixels = cairo_image_surface_get_data (stencil);
  if (code == NULL || code->width != DDC_QR_MODULES || pixels == NULL)
    g_error ("a QR payload of %zu bytes cannot be encoded", strlen (payload));

  gsize stride = (gsize)cairo_image_surface_get_stride (stencil);
  for (gsize y = 0; y < DDC_QR_MODULES; y++)
    {
      guint8 *row = pixels + y * PIXELS_PER_MODULE * stride;
      const guint8 *modules = code->data + y * DDC_QR_MODULES;
      for (guint x = 0; x < size; x++)
        row[x / 8] |= (guint8)((modules[x / PIXELS_PER_MODULE] & 1) * pixel_bit (x));
      for (gsize copy = 1; copy < PIXELS_PER_MODULE; copy++)
        memcpy (row + copy * stride, row, stride);
    }
  cairo_surface_mark_dirty (stencil);
  QRcode_free (code);
  return stencil;
}

static gpointer
encode_remaining (gpointer data)
{
  Work *work = data;
  for (guint i; (i = (guint)g_atomic_int_add (&work->next, 1)) < work->stencils->len;)
    work->stencils->pdata[i] = encode (work->payloads[i]);
  return NULL;
}

/* Choosing the symbols' masks is nearly half of the work on a small card, so two threads do it. */
GPtrArray *
ddc_qr_stencils (const char *const *payloads, guint count)
{
  Work work = { payloads, g_ptr_array_new_with_free_func ((GDestroyNotify)cairo_surface_destroy) };
  g_ptr_array_set_size (work.stencils, (int)count);
  GThread *helper = count > 1 ? g_thread_try_new ("qr", encode_remaining, &work, NULL) : NULL;
  encode_remaining (&work);
  if (helper != NULL)
    g_thread_join (helper);
  return work.stencils;
}
