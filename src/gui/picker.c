/* The kiosk's file picker. It knows only places that are confined to the media folder, and looks
 * again every second, since drives come and go. */
#include "gui/files.h"
#include "gui/kiosk.h"

#define ENTRY_LIMIT 1000

typedef struct
{
  Screen screen;
  ChoosePurpose purpose;
  ChosenFunc chosen;
  Place *folder;
  GPtrArray *entries; /* NULL until it has been listed */
  gboolean hides_a_drive;
  gboolean has_one_drive; /* then the list of drives is skipped */
  guint clock;
} Picker;

typedef struct
{
  Job job;
  Place *folder;
  GPtrArray *entries;
} Listing;

static void go_to (Picker *self, Place *folder);

static gboolean
is_at_root (const Picker *self)
{
  return *self->folder->path == '\0';
}

/* What stays of a drive that was taken out: a folder that is unreadable, or empty and no mount. */
static gboolean
is_bare_mount_point (const Place *root, const PlaceEntry *entry)
{
  if (!entry->is_folder)
    return FALSE;
  g_autoptr (Place) folder = place_child (root, entry->name);
  g_autoptr (GPtrArray) entries = place_list (folder, NULL);
  return entries == NULL || (entries->len == 0 && folder->device == root->device);
}

static void
listing_work (Job *job)
{
  Listing *self = (Listing *)job;
  self->entries = place_list (self->folder, NULL);
  if (self->entries == NULL || *self->folder->path != '\0')
    return;
  for (guint i = self->entries->len; i > 0; i--)
    if (is_bare_mount_point (self->folder, self->entries->pdata[i - 1]))
      g_ptr_array_remove_index (self->entries, i - 1);
}

/* Whether a forgotten drive was among those left out. */
static gboolean
filter_entries (const Picker *self, GPtrArray *entries)
{
  gboolean hid_a_drive = FALSE;
  for (guint i = entries->len; i > 0; i--)
    {
      const PlaceEntry *entry = entries->pdata[i - 1];
      g_autoptr (Place) place = place_child (self->folder, entry->name);
      gboolean is_forgotten = kiosk_hides (self->screen.shell->kiosk, place->path);
      gboolean suits = self->purpose != CHOOSE_FOLDER && files_suit (self->purpose, entry->name);
      if (is_forgotten || !(entry->is_folder || suits))
        g_ptr_array_remove_index (entries, i - 1);
      hid_a_drive |= is_forgotten;
    }
  return hid_a_drive;
}

static gboolean
are_alike (const GPtrArray *a, const GPtrArray *b)
{
  if (a == NULL || a->len != b->len)
    return FALSE;
  for (guint i = 0; i < a->len; i++)
    {
      const PlaceEntry *first = a->pdata[i], *second = b->pdata[i];
      if (!g_str_equal (first->name, second->name) || first->is_folder != second->is_folder)
        return FALSE;
    }
  return TRUE;
}

static void
listing_done (Job *job)
{
  Listing *listing = (Listing *)job;
  Picker *self = job->owner;
  if (listing->entries == NULL && !is_at_root (self))
    {
      go_to (self, place_new (self->folder->root, ""));
      return;
    }

  g_autoptr (GPtrArray) entries =
    listing->entries != NULL ? g_ptr_array_ref (listing->entries) : g_ptr_array_new ();
  gboolean hides_a_drive = filter_entries (self, entries);
  self->folder->device = listing->folder->device;
  const PlaceEntry *only = entries->len == 1 ? entries->pdata[0] : NULL;
  if (is_at_root (self))
    self->has_one_drive =
      only != NULL && only->is_folder && !hides_a_drive && self->purpose != CHOOSE_FOLDER;
  if (is_at_root (self) && only != NULL && self->has_one_drive)
    {
      go_to (self, place_child (self->folder, only->name));
      return;
    }
  if (are_alike (self->entries, entries) && hides_a_drive == self->hides_a_drive)
    return;
  g_clear_pointer (&self->entries, g_ptr_array_unref);
  self->entries = g_steal_pointer (&entries);
  self->hides_a_drive = hides_a_drive;
  screen_redraw (&self->screen);
}

static void
listing_clear (Job *job)
{
  Listing *self = (Listing *)job;
  place_free (self->folder);
  g_clear_pointer (&self->entries, g_ptr_array_unref);
}

static void
list (Picker *self)
{
  static const JobType type = { sizeof (Listing), listing_work, listing_done, listing_clear };
  Listing *listing = (Listing *)screen_new_job (&self->screen, &type);
  listing->folder = place_copy (self->folder);
  screen_run (&self->screen, &listing->job, NULL);
}

static gboolean
on_clock (gpointer data)
{
  Picker *self = data;
  if (self->screen.job == NULL && shell_top (self->screen.shell) == &self->screen)
    list (self);
  return G_SOURCE_CONTINUE;
}

/* Takes over FOLDER. */
static void
go_to (Picker *self, Place *folder)
{
  place_free (self->folder);
  self->folder = folder;
  g_clear_pointer (&self->entries, g_ptr_array_unref);
  list (self);
  screen_redraw (&self->screen);
}

/* Takes over PLACE. */
static void
choose (Picker *self, Place *place)
{
  g_autoptr (GPtrArray) places = places_new ();
  g_ptr_array_add (places, place);
  screen_close (&self->screen);
  self->chosen (shell_top (self->screen.shell), places);
}

static void
on_entry (Picker *self, GtkWidget *button)
{
  const PlaceEntry *entry = self->entries->pdata[ui_index (button)];
  (entry->is_folder ? go_to : choose) (self, place_child (self->folder, entry->name));
}

static void
on_here (Picker *self)
{
  choose (self, place_copy (self->folder));
}

static void
back (Screen *screen)
{
  Picker *self = (Picker *)screen;
  if (is_at_root (self) || (self->has_one_drive && strchr (self->folder->path, '/') == NULL))
    screen_close (screen);
  else
    go_to (self, place_parent (self->folder));
}

static GtkWidget *
build_entry (Picker *self, guint index)
{
  const PlaceEntry *entry = self->entries->pdata[index];
  g_autofree char *name = ddc_text_printable (entry->name);
  g_autofree char *size = text_size (entry->size);
  GtkWidget *row = ui_row (14);
  ui_add (row, ui_icon (!entry->is_folder   ? "text-x-generic-symbolic"
                        : is_at_root (self) ? "media-removable-symbolic"
                                            : "folder-symbolic",
                        entry->is_folder ? "inline accented" : "inline"));
  ui_add (row, ui_label (name, NULL));
  ui_add (row, entry->is_folder ? ui_icon ("go-next-symbolic", "inline")
                                : ui_style (gtk_label_new (size), "quiet"));
  return ui_set_index (
    ui_style (ui_tile ("entry", row, name, G_CALLBACK (on_entry), self), "flat item"), index);
}

static void
add_entries (Picker *self, GtkWidget *content)
{
  if (self->entries->len == 0)
    {
      GtkWidget *card = ui_add (content, ui_card ());
      ui_add (card, ui_icon (is_at_root (self) ? "media-removable-symbolic" : "folder-symbolic",
                             "emblem plain"));
      ui_add (card, ui_centered (is_at_root (self) ? _ ("Plug in your USB drive")
                                 : self->purpose == CHOOSE_FOLDER
                                   ? _ ("You can save in this folder.")
                                   : _ ("There are no suitable files here."),
                                 "strong"));
      return;
    }

  GtkWidget *card = ui_add (content, ui_style (ui_column (0), "card"));
  for (guint i = 0; i < MIN (self->entries->len, ENTRY_LIMIT); i++)
    ui_add (card, build_entry (self, i));
  if (self->entries->len > ENTRY_LIMIT)
    ui_add_note (
      content, TONE_DOUBT,
      _ ("This folder holds too many files to show. Move yours to a folder of its own."));
}

static GtkWidget *
build (Screen *screen)
{
  Picker *self = (Picker *)screen;
  GtkWidget *content = ui_column (12);
  ui_add (content, ui_heading (NULL, _ (files_title (self->purpose))));
  ui_add_text (content, self->folder->path, "section");
  if (self->entries != NULL)
    add_entries (self, content);
  if (self->entries != NULL && self->hides_a_drive)
    ui_add_note (
      content, TONE_DOUBT,
      _ ("A drive from the previous visit is still plugged in. If it is yours, take it out "
         "and plug it in again. If not, hand it to the staff."));
  if (self->purpose != CHOOSE_FOLDER || is_at_root (self) || self->entries == NULL)
    return ui_page (content, NULL);

  GtkWidget *actions = ui_row (8);
  ui_add (actions, ui_main_button ("here", _ ("Save Here"), G_CALLBACK (on_here), self));
  return ui_page (content, actions);
}

static void
clear (Screen *screen)
{
  Picker *self = (Picker *)screen;
  g_source_remove (self->clock);
  g_clear_pointer (&self->entries, g_ptr_array_unref);
  place_free (self->folder);
}

void
picker_show (Screen *below, ChoosePurpose purpose, ChosenFunc chosen)
{
  static const ScreenType type = { "picker", sizeof (Picker), NULL, NULL, build, clear, back };
  Picker *self = (Picker *)shell_push (below->shell, &type);
  self->purpose = purpose;
  self->chosen = chosen;
  self->clock = g_timeout_add (1000, on_clock, self);
  go_to (self, place_new (shell_setting (below->shell, "kiosk", "media"), ""));
}
