#include "card/scanner/gray.h"

#include <math.h>

#define MOST_SIDE 65535
/* Filter weights are integers that add up to this. */
#define ONE 4096

typedef double (*Kernel) (double distance);

Gray *
gray_new (int width, int height)
{
  Gray *gray = g_new (Gray, 1);
  *gray = (Gray){ width, height, g_malloc ((gsize)width * (gsize)height) };
  return gray;
}

Gray *
gray_from_pgm (GBytes *file)
{
  gsize size = 0;
  const char *data = g_bytes_get_data (file, &size);
  g_autofree char *head = g_strndup (data, MIN (size, 64));
  if (head == NULL || !g_str_has_prefix (head, "P5"))
    return NULL;

  char *at = head + 2;
  guint64 width = g_ascii_strtoull (at, &at, 10);
  guint64 height = g_ascii_strtoull (at, &at, 10);
  guint64 white = g_ascii_strtoull (at, &at, 10);
  gsize start = (gsize)(at - head) + 1;
  if (width < 1 || width > MOST_SIDE || height < 1 || height > MOST_SIDE || white != 255
      || size < start + width * height)
    return NULL;
  Gray *gray = gray_new ((int)width, (int)height);
  memcpy (gray->pixels, data + start, width * height);
  return gray;
}

void
gray_free (Gray *gray)
{
  g_free (gray->pixels);
  g_free (gray);
}

static double
lanczos (double distance)
{
  double x = G_PI * distance;
  if (fabs (distance) >= 3)
    return 0;
  return fabs (x) < 1e-6 ? 1 : 3 * sin (x) * sin (x / 3) / (x * x);
}

static double
gauss (double distance)
{
  return exp (-distance * distance / 2);
}

/* A filter along rows. Both kernels are negligible beyond three times SPREAD. */
typedef struct
{
  Kernel kernel;
  double spread; /* in source pixels */
  int start;     /* the first source column */
  double step;   /* source pixels for each result pixel */
  int length;    /* of a result row */
} Filter;

static int
weigh (const Filter *filter, int column, int taps, int *weights)
{
  double centre = filter->start + (column + 0.5) * filter->step - 0.5;
  int first = (int)ceil (centre - taps / 2.0);
  double sum = 0;
  for (int i = 0; i < taps; i++)
    sum += filter->kernel ((first + i - centre) / filter->spread);
  for (int i = 0; i < taps; i++)
    weights[i] = (int)lround (ONE * filter->kernel ((first + i - centre) / filter->spread) / sum);
  return first;
}

/* Filters ROWS rows from row TOP and transposes the result, so two calls filter both ways. */
static Gray *
filter_rows (const Gray *source, int top, int rows, const Filter *filter)
{
  const int taps = 2 * (int)ceil (3 * filter->spread);
  g_autofree int *weights = g_new0 (int, (gsize)taps);
  Gray *result = gray_new (rows, filter->length);
  guint8 *out = result->pixels;
  for (int column = 0; column < filter->length; column++)
    {
      int first = weigh (filter, column, taps, weights);
      int from = MAX (0, -first);
      int to = MIN (taps, source->width - first);
      for (int y = top; y < top + rows; y++)
        {
          int darkness = ONE / 2;
          if (y >= 0 && y < source->height)
            {
              const guint8 *row = source->pixels + (gssize)y * source->width;
              for (int i = from; i < to; i++)
                darkness += weights[i] * (255 - row[first + i]);
            }
          *out++ = (guint8)(255 - CLAMP (darkness / ONE, 0, 255));
        }
    }
  return result;
}

Gray *
gray_resample (const Gray *source, Area area, double scale)
{
  double spread = MAX (1, 1 / scale);
  const Filter across = { lanczos, spread, area.x, 1 / scale, MAX (1, (int)(area.width * scale)) };
  const Filter down = { lanczos, spread, 0, 1 / scale, MAX (1, (int)(area.height * scale)) };
  g_autoptr (Gray) half = filter_rows (source, area.y, area.height, &across);
  return filter_rows (half, 0, half->height, &down);
}

void
gray_sharpen (Gray *gray, double sigma, double amount)
{
  const Filter across = { gauss, sigma, 0, 1, gray->width };
  const Filter down = { gauss, sigma, 0, 1, gray->height };
  g_autoptr (Gray) half = filter_rows (gray, 0, gray->height, &across);
  g_autoptr (Gray) blurred = filter_rows (half, 0, half->height, &down);
  const int gain = (int)(amount * ONE);
  for (gsize i = 0; i < (gsize)gray->width * (gsize)gray->height; i++)
    {
      int value = gray->pixels[i] + gain * (gray->pixels[i] - blurred->pixels[i]) / ONE;
      gray->pixels[i] = (guint8)CLAMP (value, 0, 255);
    }
}
