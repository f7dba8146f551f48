/* Pages for originals that have none of their own: plain text and pictures. Each page has the size
 * of a card page's body, so the card shows it unscaled. */
#pragma once

#include "ddcard-types.h"

/* A PDF of TEXT, which is SIZE bytes of UTF-8 with any line ends. Long lines are wrapped, tabs
 * expanded, control characters spelt out, and nothing is interpreted. Empty text gives one empty
 * page. More than MAX_PAGES pages is DDC_ERROR_UNSUPPORTED. */
GBytes *ddc_layout_text (const char *text, gsize size, guint max_pages, GError **error);

typedef enum
{
  DDC_PICTURE_JPEG, /* a whole baseline or progressive JPEG file, embedded as it is */
  DDC_PICTURE_GRAY, /* 1 byte a pixel, rows from the top, no padding */
  DDC_PICTURE_RGB,  /* 3 bytes a pixel, likewise */
  DDC_PICTURE_RGBA, /* 4 bytes a pixel, not premultiplied; shown on white */
} DdcPictureFormat;

typedef struct
{
  DdcPictureFormat format;
  GBytes *data;
  guint width; /* as stored, before ORIENTATION is applied */
  guint height;
  guint orientation; /* 1 to 8 as in EXIF and TIFF; anything else means upright */
  double x_dpi;      /* 0 if unknown; the two differ in faxes */
  double y_dpi;
} DdcPicture;

/* A PDF under construction with one picture on each page. */
typedef struct DdcAlbum DdcAlbum;

DdcAlbum *ddc_album_new (void);
/* PICTURE is not needed after the call. */
gboolean ddc_album_add (DdcAlbum *album, const DdcPicture *picture, GError **error);
GBytes *ddc_album_finish (DdcAlbum *album, GError **error);
void ddc_album_free (DdcAlbum *album);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcAlbum, ddc_album_free)
