/* libFuzzer's way into the target that DDC_FUZZ_TARGET names; scripts/fuzz runs it. */
#include "tests/fuzz/target.h"

#include "base/bytes.h"
#include "tests/fuzz/mutate.h"

int LLVMFuzzerInitialize (const int *argc, char **const *argv);
int LLVMFuzzerTestOneInput (const guint8 *data, gsize size);
gsize LLVMFuzzerCustomMutator (guint8 *data, gsize size, gsize limit, guint seed);

static const FuzzTarget *target;

static void
write_samples (const char *folder)
{
  g_autoptr (GPtrArray) samples = ddc_bytes_array_new ();
  target->sample (samples);
  for (guint i = 0; i < samples->len; i++)
    {
      g_autofree char *path = g_strdup_printf ("%s/sample-%u", folder, i);
      test_write (path, samples->pdata[i]);
    }
}

int
LLVMFuzzerInitialize (G_GNUC_UNUSED const int *argc, char **const *argv)
{
  const char *name = g_getenv ("DDC_FUZZ_TARGET");
  for (gsize i = 0; fuzz_targets[i] != NULL; i++)
    if (name == NULL)
      g_print ("%s\n", fuzz_targets[i]->name);
    else if (g_str_equal (name, fuzz_targets[i]->name))
      target = fuzz_targets[i];
  if (target == NULL && name != NULL)
    g_printerr ("There is no target \"%s\".\n", name);
  if (target == NULL)
    exit (name != NULL);

  /* GLib would take libFuzzer's options for its own. */
  test_init (&(int){ 1 }, &(char **){ (char *[]){ **argv, NULL } });
  if (g_getenv ("DDC_FUZZ_SAMPLES") != NULL)
    write_samples (g_getenv ("DDC_FUZZ_SAMPLES"));
  return 0;
}

int
LLVMFuzzerTestOneInput (const guint8 *data, gsize size)
{
  g_autoptr (GBytes) input = g_bytes_new (data, size);
  target->run (input);
  return 0;
}

/* One change in four is blind, for the sake of the outermost parsers. */
gsize
LLVMFuzzerCustomMutator (guint8 *data, gsize size, gsize limit, guint seed)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  g_autoptr (GBytes) input = g_bytes_new (data, size);
  g_autoptr (GBytes) changed = seed % 4 != 0 ? fuzz_mutate_structure (input, random) : NULL;
  gsize changed_size = changed != NULL ? g_bytes_get_size (changed) : 0;
  if (changed_size == 0 || changed_size > limit)
    return LLVMFuzzerMutate (data, size, limit);
  memcpy (data, ddc_bytes_data (changed), changed_size);
  return changed_size;
}
