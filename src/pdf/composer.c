#include "pdf/composer.h"

#include "base/bytes.h"
#include "pdf/copier.h"
#include "pdf/flate.h"
#include "pdf/syntax.h"

#include <math.h>

typedef struct
{
  char *title;
  guint target;
  guint parent; /* the index of the bookmark above it, or TOP */
  guint id;
} Bookmark;

#define TOP G_MAXUINT

struct DdcPdfComposer
{
  DdcPdfWriter *writer;
  GHashTable *copiers; /* DdcPdfPages -> DdcPdfCopier */
  guint tree;          /* the one node of the page tree */
  GArray *page_ids;    /* of guint; links may reserve them ahead of their pages */
  guint n_pages;
  GString *layers;   /* the catalog's entry for optional content, once a source has any */
  GArray *bookmarks; /* of Bookmark */
  guint last_top_bookmark;
  guint blank_form; /* 0 until a comment needs it */
  GArray *file_ids; /* of guint: the file specifications */

  /* The current page. */
  double width, height;
  GString *content;
  GHashTable *forms;      /* numbers of the XObjects it uses */
  GHashTable *properties; /* numbers of the optional content it uses */
  GString *annotations;
};

static void
clear_bookmark (gpointer element)
{
  g_free (((Bookmark *)element)->title);
}

static DdcPdfComposer *
composer_new (DdcPdfWriter *writer)
{
  DdcPdfComposer *composer = g_new0 (DdcPdfComposer, 1);
  composer->writer = writer;
  composer->copiers = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify)ddc_pdf_copier_free);
  composer->tree = ddc_pdf_writer_reserve (writer);
  composer->page_ids = g_array_new (FALSE, TRUE, sizeof (guint));
  composer->layers = g_string_new (NULL);
  composer->bookmarks = g_array_new (FALSE, FALSE, sizeof (Bookmark));
  g_array_set_clear_func (composer->bookmarks, clear_bookmark);
  composer->last_top_bookmark = TOP;
  composer->file_ids = g_array_new (FALSE, FALSE, sizeof (guint));
  composer->content = g_string_new (NULL);
  composer->forms = g_hash_table_new (NULL, NULL);
  composer->properties = g_hash_table_new (NULL, NULL);
  composer->annotations = g_string_new (NULL);
  return composer;
}

DdcPdfComposer *
ddc_pdf_composer_new (DdcOutput *output)
{
  return composer_new (ddc_pdf_writer_new (output, -1));
}

DdcPdfComposer *
ddc_pdf_composer_new_for_fd (int fd)
{
  return composer_new (ddc_pdf_writer_new (NULL, fd));
}

void
ddc_pdf_composer_free (DdcPdfComposer *composer)
{
  g_hash_table_unref (composer->copiers);
  ddc_pdf_writer_free (composer->writer);
  g_array_unref (composer->page_ids);
  g_string_free (composer->layers, TRUE);
  g_array_unref (composer->bookmarks);
  g_array_unref (composer->file_ids);
  g_string_free (composer->content, TRUE);
  g_hash_table_unref (composer->forms);
  g_hash_table_unref (composer->properties);
  g_string_free (composer->annotations, TRUE);
  g_free (composer);
}

static guint
write_new_object (DdcPdfComposer *composer, const GString *value)
{
  guint id = ddc_pdf_writer_reserve (composer->writer);
  ddc_pdf_writer_object (composer->writer, id, value);
  return id;
}

static guint
page_id (DdcPdfComposer *composer, guint index)
{
  if (index >= composer->page_ids->len)
    g_array_set_size (composer->page_ids, index + 1);
  guint *id = &g_array_index (composer->page_ids, guint, index);
  if (*id == 0)
    *id = ddc_pdf_writer_reserve (composer->writer);
  return *id;
}

/* A resource is named after its object number. Empties USED. */
static void
append_resources (GString *out, const char *kind, GHashTable *used)
{
  if (g_hash_table_size (used) == 0)
    return;
  g_string_append_printf (out, "%s<<", kind);
  GHashTableIter iter;
  gpointer id;
  g_hash_table_iter_init (&iter, used);
  while (g_hash_table_iter_next (&iter, &id, NULL))
    {
      ddc_pdf_append_number (g_string_append (out, "/R"), GPOINTER_TO_UINT (id));
      ddc_pdf_append_reference (out, GPOINTER_TO_UINT (id));
    }
  g_string_append (out, ">>");
  g_hash_table_remove_all (used);
}

static void
end_page (DdcPdfComposer *composer)
{
  if (composer->n_pages == 0)
    return;
  guint content = ddc_pdf_writer_reserve (composer->writer);
  ddc_pdf_writer_stream (composer->writer, content, "", (const guint8 *)composer->content->str,
                         composer->content->len);

  g_autoptr (GString) page = g_string_new ("<</Type/Page/Parent ");
  ddc_pdf_append_reference (page, composer->tree);
  ddc_pdf_append_reference (g_string_append (page, "/Contents "), content);
  g_string_append (page, "/MediaBox[0 0 ");
  ddc_pdf_append_numbers (page, (double[]){ composer->width, composer->height }, 2);
  g_string_append (page, "]/Resources<<");
  append_resources (page, "/XObject", composer->forms);
  append_resources (page, "/Properties", composer->properties);
  g_string_append (page, ">>");
  if (composer->annotations->len > 0)
    g_string_append_printf (page, "/Annots[%s]", composer->annotations->str);
  g_string_append (page, ">>");
  ddc_pdf_writer_object (composer->writer, page_id (composer, composer->n_pages - 1), page);
  g_string_truncate (composer->content, 0);
  g_string_truncate (composer->annotations, 0);
}

void
ddc_pdf_composer_add_page (DdcPdfComposer *composer, double width, double height)
{
  end_page (composer);
  composer->n_pages++;
  composer->width = width;
  composer->height = height;
}

static DdcPdfCopier *
copier_for (DdcPdfComposer *composer, DdcPdfPages *source)
{
  DdcPdfCopier *copier = g_hash_table_lookup (composer->copiers, source);
  if (copier != NULL)
    return copier;
  copier = ddc_pdf_copier_new (source, composer->writer);
  g_hash_table_insert (composer->copiers, source, copier);

  /* The catalog says which layers are off. Of a card's sources only the original can have any. */
  qpdf_oh layers = ddc_pdf_get (source->pdf, source->pdf->root, "/OCProperties");
  if (composer->layers->len == 0
      && ddc_pdf_length (source->pdf, ddc_pdf_get (source->pdf, layers, "/OCGs")) > 0)
    ddc_pdf_copier_value (copier, layers, g_string_append (composer->layers, "/OCProperties "));
  return copier;
}

static void
push_matrix (GString *content, const cairo_matrix_t *m)
{
  g_string_append (content, "q ");
  ddc_pdf_append_numbers (content, (double[]){ m->xx, m->yx, m->xy, m->yy, m->x0, m->y0 }, 6);
  g_string_append (content, "cm ");
}

static cairo_matrix_t
square_to_box (const DdcPdfComposer *composer, const DdcPdfBox *box)
{
  double bottom = composer->height - box->y - box->height;
  return (cairo_matrix_t){ box->width, 0, 0, box->height, box->x, bottom };
}

static void
show_form (DdcPdfComposer *composer, guint id)
{
  g_hash_table_add (composer->forms, GUINT_TO_POINTER (id));
  ddc_pdf_append_number (g_string_append (composer->content, "/R"), id);
  g_string_append (composer->content, "Do ");
}

static void
show_overlay (DdcPdfComposer *composer, DdcPdfPages *source, const DdcPdfOverlay *overlay)
{
  if (overlay->appearance == 0 && source->drawings == NULL)
    return;
  DdcPdfCopier *copier = copier_for (composer, source);
  if (overlay->layer != 0)
    {
      guint layer = ddc_pdf_copier_object (copier, overlay->layer);
      g_hash_table_add (composer->properties, GUINT_TO_POINTER (layer));
      g_string_append_printf (composer->content, "/OC /R%u BDC ", layer);
    }
  push_matrix (composer->content, &overlay->matrix);
  show_form (composer,
             overlay->appearance != 0
               ? ddc_pdf_copier_object (copier, overlay->appearance)
               : ddc_pdf_copier_page (copier_for (composer, source->drawings), overlay->mark));
  g_string_append (composer->content, overlay->layer != 0 ? "Q EMC\n" : "Q\n");
}

/* The overlay is drawn as part of the page. This unseen, locked note over it keeps its text within
 * a reader's reach. MATRIX leads from the space of SOURCE's page to the current page's. */
static void
add_comment (DdcPdfComposer *composer, DdcPdfPages *source, const DdcPdfOverlay *overlay,
             const DdcPdfRect *visible, const cairo_matrix_t *matrix)
{
  const DdcPdfRect *r = &overlay->rect;
  double corners[] = { fmax (r->left, visible->left), fmax (r->bottom, visible->bottom),
                       fmin (r->right, visible->right), fmin (r->top, visible->top) };
  if (corners[0] >= corners[2] || corners[1] >= corners[3])
    return;
  cairo_matrix_transform_point (matrix, &corners[0], &corners[1]);
  cairo_matrix_transform_point (matrix, &corners[2], &corners[3]);
  const double rect[] = { fmin (corners[0], corners[2]), fmin (corners[1], corners[3]),
                          fmax (corners[0], corners[2]), fmax (corners[1], corners[3]) };
  if (composer->blank_form == 0)
    {
      composer->blank_form = ddc_pdf_writer_reserve (composer->writer);
      ddc_pdf_writer_stream (composer->writer, composer->blank_form,
                             "/Type/XObject/Subtype/Form/BBox[0 0 1 1]", (const guint8 *)"n", 1);
    }

  g_autoptr (GString) note = g_string_new ("<</Type/Annot/Subtype/Square/F 640/BS<</W 0>>/Rect[");
  ddc_pdf_append_numbers (note, rect, 4);
  ddc_pdf_append_reference (g_string_append (note, "]/AP<</N "), composer->blank_form);
  ddc_pdf_append_text (g_string_append (note, ">>/Contents"), overlay->comment);
  if (overlay->author != NULL)
    ddc_pdf_append_text (g_string_append (note, "/T"), overlay->author);
  if (overlay->layer != 0)
    ddc_pdf_append_reference (
      g_string_append (note, "/OC "),
      ddc_pdf_copier_object (copier_for (composer, source), overlay->layer));
  ddc_pdf_append_reference (composer->annotations,
                            write_new_object (composer, g_string_append (note, ">>")));
}

void
ddc_pdf_composer_place (DdcPdfComposer *composer, DdcPdfPages *source, guint index,
                        const DdcPdfBox *box)
{
  g_return_if_fail (composer->n_pages > 0 && index < source->pages->len);
  DdcPdfBox own = { 0 };
  if (box == NULL)
    {
      ddc_pdf_pages_size (source, index, &own.width, &own.height);
      box = &own;
    }

  const DdcPdfPage *page = &g_array_index (source->pages, DdcPdfPage, index);
  cairo_matrix_t matrix;
  cairo_matrix_t to_box = square_to_box (composer, box);
  ddc_pdf_page_to_square (page, &matrix);
  cairo_matrix_multiply (&matrix, &matrix, &to_box);
  push_matrix (composer->content, &matrix);
  show_form (composer, ddc_pdf_copier_page (copier_for (composer, source), index));

  if (page->overlays != NULL)
    {
      const DdcPdfRect *r = &page->box;
      ddc_pdf_append_numbers (
        composer->content, (double[]){ r->left, r->bottom, r->right - r->left, r->top - r->bottom },
        4);
      g_string_append (composer->content, "re W n\n");
      for (guint i = 0; i < page->overlays->len; i++)
        {
          const DdcPdfOverlay *overlay = &g_array_index (page->overlays, DdcPdfOverlay, i);
          show_overlay (composer, source, overlay);
          if (overlay->comment != NULL)
            add_comment (composer, source, overlay, r, &matrix);
        }
    }
  g_string_append (composer->content, "Q\n");
}

void
ddc_pdf_composer_store (DdcPdfComposer *composer, DdcPdfPages *source)
{
  DdcPdfCopier *copier = copier_for (composer, source);
  for (guint i = 0; i < source->pages->len; i++)
    ddc_pdf_copier_page (copier, i);
}

guint
ddc_pdf_composer_store_stencil (DdcPdfComposer *composer, guint side, const GByteArray *rows)
{
  g_autoptr (GBytes) packed = ddc_pdf_deflate (rows);
  g_autofree char *entries =
    g_strdup_printf ("/Type/XObject/Subtype/Image/ImageMask true/Width %u/Height %u"
                     "/BitsPerComponent 1/Decode[1 0]/Filter/FlateDecode",
                     side, side);
  guint id = ddc_pdf_writer_reserve (composer->writer);
  ddc_pdf_writer_stream (composer->writer, id, entries, ddc_bytes_data (packed),
                         g_bytes_get_size (packed));
  return id;
}

void
ddc_pdf_composer_place_stencil (DdcPdfComposer *composer, guint stencil, const DdcPdfBox *box)
{
  cairo_matrix_t matrix = square_to_box (composer, box);
  push_matrix (composer->content, &matrix);
  show_form (composer, stencil);
  g_string_append (composer->content, "Q\n");
}

void
ddc_pdf_composer_draw (DdcPdfComposer *composer, const char *operators)
{
  push_matrix (composer->content, &(cairo_matrix_t){ 1, 0, 0, -1, 0, composer->height });
  g_string_append (composer->content, operators);
  g_string_append (composer->content, "\nQ\n");
}

static void
append_destination (DdcPdfComposer *composer, GString *out, guint target)
{
  ddc_pdf_append_reference (g_string_append (out, "/Dest["), page_id (composer, target));
  g_string_append (out, "/XYZ null null null]");
}

void
ddc_pdf_composer_link (DdcPdfComposer *composer, const DdcPdfBox *box, guint target)
{
  double top = composer->height - box->y;
  g_autoptr (GString) link = g_string_new ("<</Type/Annot/Subtype/Link/F 4/Border[0 0 0]/Rect[");
  ddc_pdf_append_numbers (link, (double[]){ box->x, top - box->height, box->x + box->width, top },
                          4);
  append_destination (composer, g_string_append_c (link, ']'), target);
  ddc_pdf_append_reference (composer->annotations,
                            write_new_object (composer, g_string_append (link, ">>")));
}

void
ddc_pdf_composer_bookmark (DdcPdfComposer *composer, const char *title, guint target,
                           gboolean nested)
{
  Bookmark bookmark = { g_strdup (title), target, nested ? composer->last_top_bookmark : TOP,
                        ddc_pdf_writer_reserve (composer->writer) };
  if (bookmark.parent == TOP)
    composer->last_top_bookmark = composer->bookmarks->len;
  g_array_append_val (composer->bookmarks, bookmark);
}

/* Writes the bookmarks under PARENT, whose object is PARENT_ID, and appends its entries to OUT. */
static void
write_bookmarks (DdcPdfComposer *composer, guint parent, guint parent_id, GString *out)
{
  const Bookmark *all = &g_array_index (composer->bookmarks, Bookmark, 0);
  guint count = composer->bookmarks->len, first = 0, previous = 0, children = 0;
  for (guint i = parent == TOP ? 0 : parent + 1; i < count && all[i].parent == parent; children++)
    {
      guint next = i + 1;
      while (next < count && all[next].parent == i)
        next++;
      g_autoptr (GString) item = g_string_new ("<</Title");
      ddc_pdf_append_text (item, all[i].title);
      ddc_pdf_append_reference (g_string_append (item, "/Parent "), parent_id);
      append_destination (composer, item, all[i].target);
      if (previous != 0)
        ddc_pdf_append_reference (g_string_append (item, "/Prev "), previous);
      if (next < count && all[next].parent == parent)
        ddc_pdf_append_reference (g_string_append (item, "/Next "), all[next].id);
      write_bookmarks (composer, i, all[i].id, item);
      ddc_pdf_writer_object (composer->writer, all[i].id, g_string_append (item, ">>"));
      first = first != 0 ? first : all[i].id;
      previous = all[i].id;
      i = next;
    }
  if (children > 0)
    g_string_append_printf (out, "/First %u 0 R/Last %u 0 R/Count %u", first, previous,
                            parent == TOP ? count : children);
}

void
ddc_pdf_composer_attach (DdcPdfComposer *composer, const DdcPdfAttachment *attachment)
{
  g_autoptr (GString) entries = g_string_new ("/Type/EmbeddedFile/Subtype");
  ddc_pdf_append_name (entries, attachment->mime_type != NULL ? attachment->mime_type
                                                              : "application/octet-stream");
  g_string_append_printf (entries, "/Params<</Size %" G_GUINT64_FORMAT,
                          ddc_content_size (attachment->content));
  if (attachment->modified != DDC_TIME_NONE)
    {
      ddc_pdf_append_date (g_string_append (entries, "/CreationDate"), attachment->modified);
      ddc_pdf_append_date (g_string_append (entries, "/ModDate"), attachment->modified);
    }
  guint stream = ddc_pdf_writer_reserve (composer->writer);
  ddc_pdf_writer_content (composer->writer, stream, g_string_append (entries, ">>")->str,
                          attachment->content);

  g_autofree char *valid = g_utf8_make_valid (attachment->name, -1);
  g_autofree char *name = g_utf8_normalize (valid, -1, G_NORMALIZE_NFC);
  g_autoptr (GString) file = g_string_new ("<</Type/Filespec/F");
  ddc_pdf_append_string (file, name, strlen (name));
  ddc_pdf_append_text (g_string_append (file, "/UF"), name);
  if (attachment->description != NULL)
    ddc_pdf_append_text (g_string_append (file, "/Desc"), attachment->description);
  g_string_append_printf (file, "/AFRelationship/%s/EF<</F %u 0 R/UF %u 0 R>>>>",
                          attachment->relationship == DDC_PDF_SOURCE ? "Source" : "Supplement",
                          stream, stream);
  guint id = write_new_object (composer, file);
  g_array_append_val (composer->file_ids, id);
}

static void
append_file_list (const DdcPdfComposer *composer, GString *catalog)
{
  const GArray *ids = composer->file_ids;
  g_string_append (catalog, "/PageMode/UseAttachments/AF[");
  for (guint i = 0; i < ids->len; i++)
    ddc_pdf_append_reference (catalog, g_array_index (ids, guint, i));
  /* Viewers sort by key, so the keys are padded to sort as numbers. */
  g_string_append (catalog, "]/Names<</EmbeddedFiles<</Names[");
  for (guint i = 0; i < ids->len; i++)
    g_string_append_printf (catalog, "(%04u) %u 0 R ", i + 1, g_array_index (ids, guint, i));
  g_string_append (catalog, "]>>>>");
}

static void
write_page_tree (DdcPdfComposer *composer)
{
  g_autoptr (GString) tree = g_string_new ("<</Type/Pages/Kids[");
  for (guint i = 0; i < composer->n_pages; i++)
    ddc_pdf_append_reference (tree, page_id (composer, i));
  g_string_append_printf (tree, "]/Count %u>>", composer->n_pages);
  ddc_pdf_writer_object (composer->writer, composer->tree, tree);
}

static guint
write_catalog (DdcPdfComposer *composer, const DdcPdfInfo *info)
{
  g_autoptr (GString) catalog = g_string_new ("<</Type/Catalog/Pages ");
  ddc_pdf_append_reference (catalog, composer->tree);
  g_string_append (catalog, composer->layers->str);
  if (info->language != NULL)
    ddc_pdf_append_text (g_string_append (catalog, "/Lang"), info->language);
  if (info->title != NULL)
    g_string_append (catalog, "/ViewerPreferences<</DisplayDocTitle true>>");
  if (composer->file_ids->len > 0)
    append_file_list (composer, catalog);
  if (composer->bookmarks->len > 0)
    {
      guint id = ddc_pdf_writer_reserve (composer->writer);
      g_autoptr (GString) outlines = g_string_new ("<</Type/Outlines");
      write_bookmarks (composer, TOP, id, outlines);
      ddc_pdf_writer_object (composer->writer, id, g_string_append (outlines, ">>"));
      ddc_pdf_append_reference (g_string_append (catalog, "/Outlines "), id);
    }
  return write_new_object (composer, g_string_append (catalog, ">>"));
}

static guint
write_info (DdcPdfComposer *composer, const DdcPdfInfo *info)
{
  g_autoptr (GString) out = g_string_new ("<</Producer(" PACKAGE_STRING ")");
  if (info->title != NULL)
    ddc_pdf_append_text (g_string_append (out, "/Title"), info->title);
  if (info->subject != NULL)
    ddc_pdf_append_text (g_string_append (out, "/Subject"), info->subject);
  if (info->card_language != NULL)
    ddc_pdf_append_text (g_string_append (out, DDC_PDF_CARD_LANGUAGE_KEY), info->card_language);
  if (info->creator != NULL)
    ddc_pdf_append_text (g_string_append (out, "/Creator"), info->creator);
  if (info->created != DDC_TIME_NONE)
    ddc_pdf_append_date (g_string_append (out, "/CreationDate"), info->created);
  if (info->is_card)
    g_string_append (out, DDC_PDF_CARD_KEY "(KZ)");
  return write_new_object (composer, g_string_append (out, ">>"));
}

gboolean
ddc_pdf_composer_finish (DdcPdfComposer *composer, const DdcPdfInfo *info, GError **error)
{
  end_page (composer);
  write_page_tree (composer);
  guint catalog = write_catalog (composer, info);
  /* Anything else means a link or a bookmark to a page that never came. */
  g_warn_if_fail (composer->page_ids->len == composer->n_pages);
  return ddc_pdf_writer_finish (composer->writer, catalog, write_info (composer, info),
                                info->is_card, error);
}
