/* Grey pictures, and the filters that make a poor scan readable. */
#pragma once

#include <glib.h>

typedef struct
{
  int width;
  int height;
  guint8 *pixels; /* rows from the top, without padding; 0 is black */
} Gray;

typedef struct
{
  int x;
  int y;
  int width;
  int height;
} Area;

Gray *gray_new (int width, int height);
/* NULL unless FILE is a binary PGM of 8 bits without comments. */
Gray *gray_from_pgm (GBytes *file);
void gray_free (Gray *gray);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Gray, gray_free)

/* AREA of SOURCE, enlarged or reduced by SCALE. What lies beyond the picture is white. */
Gray *gray_resample (const Gray *source, Area area, double scale);
/* Unsharp masking with a Gaussian of SIGMA pixels. An AMOUNT of -1 blurs instead. */
void gray_sharpen (Gray *gray, double sigma, double amount);
