#include "card/scanner/locate.h"

/* The page is judged in blocks, about this many along its longer side: under a millimetre of A4. */
#define BLOCKS 360
/* The paper's brightness is looked for within this many blocks, which allows for uneven light. */
#define PAPER_REACH 30
#define DARK_PERCENT 80
/* No smaller patch has a pixel for each module. */
#define LEAST_SIDE 100

static Gray *
average_blocks (const Gray *page, int block)
{
  Gray *means = gray_new (page->width / block, page->height / block);
  for (int row = 0; row < means->height; row++)
    for (int column = 0; column < means->width; column++)
      {
        int sum = 0;
        for (int y = row * block; y < (row + 1) * block; y++)
          for (int x = column * block; x < (column + 1) * block; x++)
            sum += page->pixels[(gssize)y * page->width + x];
        means->pixels[row * means->width + column] = (guint8)(sum / (block * block));
      }
  return means;
}

/* The brightest value within reach along each row, transposed. */
static Gray *
brightest_along_rows (const Gray *means)
{
  Gray *result = gray_new (means->height, means->width);
  for (int y = 0; y < means->height; y++)
    for (int x = 0; x < means->width; x++)
      {
        guint8 brightest = 0;
        for (int i = MAX (0, x - PAPER_REACH); i < MIN (means->width, x + PAPER_REACH); i++)
          brightest = MAX (brightest, means->pixels[y * means->width + i]);
        result->pixels[x * means->height + y] = brightest;
      }
  return result;
}

/* Non-zero for the dark blocks. */
static Gray *
mark_dark (const Gray *page, int block)
{
  Gray *marks = average_blocks (page, block);
  g_autoptr (Gray) half = brightest_along_rows (marks);
  g_autoptr (Gray) paper = brightest_along_rows (half);
  for (int i = 0; i < marks->width * marks->height; i++)
    marks->pixels[i] = marks->pixels[i] * 100 < paper->pixels[i] * DARK_PERCENT;
  return marks;
}

/* Clears the marks connected with START. Gives their bounds and, in COUNT, their number. */
static Area
take_patch (Gray *marks, int start, int *count)
{
  static const int steps[][2] = { { 1, 0 }, { -1, 0 }, { 0, 1 }, { 0, -1 } };
  g_autoptr (GArray) queue = g_array_new (FALSE, FALSE, sizeof (int));
  g_array_append_val (queue, start);
  marks->pixels[start] = 0;
  int left = marks->width;
  int right = 0;
  int bottom = 0;
  for (guint i = 0; i < queue->len; i++)
    {
      int x = g_array_index (queue, int, i) % marks->width;
      int y = g_array_index (queue, int, i) / marks->width;
      left = MIN (left, x);
      right = MAX (right, x);
      bottom = MAX (bottom, y);
      for (gsize s = 0; s < G_N_ELEMENTS (steps); s++)
        {
          int next_x = x + steps[s][0];
          int next_y = y + steps[s][1];
          int next = next_y * marks->width + next_x;
          if (next_x < 0 || next_x >= marks->width || next_y < 0 || next_y >= marks->height
              || marks->pixels[next] == 0)
            continue;
          marks->pixels[next] = 0;
          g_array_append_val (queue, next);
        }
    }
  *count = (int)queue->len;
  int top = start / marks->width;
  return (Area){ left, top, right - left + 1, bottom - top + 1 };
}

GArray *
locate_patches (const Gray *page)
{
  GArray *patches = g_array_new (FALSE, FALSE, sizeof (Area));
  const int block = MAX (3, MAX (page->width, page->height) / BLOCKS);
  if (MIN (page->width, page->height) < MAX (LEAST_SIDE, block))
    return patches;

  g_autoptr (Gray) marks = mark_dark (page, block);
  for (int i = 0; i < marks->width * marks->height; i++)
    {
      if (marks->pixels[i] == 0)
        continue;
      int count = 0;
      Area blocks = take_patch (marks, i, &count);
      Area patch = { blocks.x * block, blocks.y * block, blocks.width * block,
                     blocks.height * block };
      /* The lines of a table enclose much and fill little. */
      if (MIN (patch.width, patch.height) >= LEAST_SIDE
          && count * 5 >= blocks.width * blocks.height)
        g_array_append_val (patches, patch);
    }
  return patches;
}
