#include "gui/print.h"

#include "gui/pdf-page.h"
#include "gui/screens.h"

static void
draw_page (G_GNUC_UNUSED GtkPrintOperation *operation, GtkPrintContext *context, int number,
           PopplerDocument *pdf)
{
  g_autoptr (PdfPage) page = poppler_document_get_page (pdf, number);
  double width = 0, height = 0;
  if (page == NULL)
    return;
  poppler_page_get_size (page, &width, &height);

  double across = gtk_print_context_get_width (context),
         down = gtk_print_context_get_height (context);
  double scale = MIN (1, MIN (across / width, down / height));
  cairo_t *cr = gtk_print_context_get_cairo_context (context);
  cairo_translate (cr, (across - width * scale) / 2, (down - height * scale) / 2);
  cairo_scale (cr, scale, scale);
  poppler_page_render_for_printing (page, cr);
}

static void
orient_page (G_GNUC_UNUSED GtkPrintOperation *operation, G_GNUC_UNUSED GtkPrintContext *context,
             int number, GtkPageSetup *setup, PopplerDocument *pdf)
{
  g_autoptr (PdfPage) page = poppler_document_get_page (pdf, number);
  double width = 0, height = 0;
  if (page != NULL)
    poppler_page_get_size (page, &width, &height);
  gtk_page_setup_set_orientation (setup, width > height ? GTK_PAGE_ORIENTATION_LANDSCAPE
                                                        : GTK_PAGE_ORIENTATION_PORTRAIT);
}

static void
report_failure (Shell *shell, const GError *error)
{
  static const Notice failed = { TONE_BAD, N_ ("Printing failed"),
                                 N_ ("See that the printer is on, and try again.") };
  notice_show (shell, &failed, error != NULL ? error->message : NULL);
}

static void
on_done (GtkPrintOperation *operation, GtkPrintOperationResult result, GtkWindow *window)
{
  Shell *shell = g_object_get_data (G_OBJECT (operation), "shell");
  g_autoptr (GError) error = NULL;
  if (!gtk_widget_get_visible (GTK_WIDGET (window)))
    return;
  if (result == GTK_PRINT_OPERATION_RESULT_APPLY)
    shell_toast (shell, _ ("Sent to the printer"));
  else if (result == GTK_PRINT_OPERATION_RESULT_ERROR)
    {
      gtk_print_operation_get_error (operation, &error);
      report_failure (shell, error);
    }
}

void
print_with_dialog (Shell *shell, const char *path)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GFile) file = g_file_new_for_path (path);
  PopplerDocument *pdf = poppler_document_new_from_gfile (file, NULL, NULL, &error);
  if (pdf == NULL)
    {
      report_failure (shell, error);
      return;
    }

  g_autoptr (GtkPageSetup) setup = gtk_page_setup_new ();
  g_autoptr (GtkPaperSize) a4 = gtk_paper_size_new (GTK_PAPER_NAME_A4);
  gtk_page_setup_set_paper_size (setup, a4);
  g_autofree char *name = text_file_name (path);
  g_autoptr (GtkPrintOperation) operation = g_object_new (
    GTK_TYPE_PRINT_OPERATION, "job-name", name, "n-pages", poppler_document_get_n_pages (pdf),
    "default-page-setup", setup, "unit", GTK_UNIT_POINTS, "use-full-page", TRUE, "allow-async",
    TRUE, "show-progress", TRUE, NULL);
  g_object_set_data_full (G_OBJECT (operation), "pdf", pdf, g_object_unref);
  g_object_set_data (G_OBJECT (operation), "shell", shell);
  g_signal_connect (operation, "request-page-setup", G_CALLBACK (orient_page), pdf);
  g_signal_connect (operation, "draw-page", G_CALLBACK (draw_page), pdf);
  g_signal_connect_object (operation, "done", G_CALLBACK (on_done), shell->window, 0);
  gtk_print_operation_run (operation, GTK_PRINT_OPERATION_ACTION_PRINT_DIALOG, shell->window, NULL);
}

gboolean
print_to_queue (const char *printer, const char *path, GCancellable *cancellable, GError **error)
{
  g_autoptr (GSubprocessLauncher) launcher =
    g_subprocess_launcher_new (G_SUBPROCESS_FLAGS_STDOUT_SILENCE | G_SUBPROCESS_FLAGS_STDERR_PIPE);
  g_subprocess_launcher_set_stdin_file_path (launcher, path);
  g_autoptr (GSubprocess) lp = g_subprocess_launcher_spawn (launcher, error, "lp", "-d", printer,
                                                            "-t", "ddcard", "-o", "media=A4", NULL);
  g_autofree char *complaint = NULL;
  if (lp == NULL)
    return FALSE;
  if (!g_subprocess_communicate_utf8 (lp, NULL, cancellable, NULL, &complaint, error))
    {
      g_subprocess_force_exit (lp);
      return FALSE;
    }
  if (g_subprocess_get_successful (lp))
    return TRUE;
  g_set_error_literal (error, DDC_ERROR, DDC_ERROR_SERVICE, g_strstrip (complaint));
  return FALSE;
}
