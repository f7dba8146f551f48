#include "cli/json.h"
#include "cli/print.h"

static const struct
{
  const char *code;
  const char *words;
} healths[] = {
  [DDC_HEALTH_GOOD] = { "good", N_ ("Good") },
  [DDC_HEALTH_WARNING] = { "warning", N_ ("Warning") },
  [DDC_HEALTH_PROBLEM] = { "problem", N_ ("Problem") },
};

static void
print_json (const GPtrArray *findings, DdcHealth worst)
{
  json_t *array = json_array ();

  for (guint i = 0; i < findings->len; i++)
    {
      const DdcFinding *finding = findings->pdata[i];
      json_array_append_new (array, json_pack ("{s:s, s:s, s:o, s:o, s:o}", "topic", finding->topic,
                                               "health", healths[finding->health].code, "summary",
                                               json_text (finding->summary), "advice",
                                               json_text (finding->advice), "details",
                                               json_strv (finding->details)));
    }
  json_print (json_pack ("{s:s, s:s, s:o}", "version", ddc_version (), "health",
                         healths[worst].code, "findings", array));
}

static void
print_text (const GPtrArray *findings)
{
  for (guint i = 0; i < findings->len; i++)
    {
      const DdcFinding *finding = findings->pdata[i];

      print_line (0, "%s: %s", _ (healths[finding->health].words), finding->summary);
      if (*finding->advice != '\0')
        print_line (1, "%s: %s", _ ("What to do"), finding->advice);
    }
}

static int
run (Invocation *invocation, GError **error)
{
  g_autoptr (GPtrArray) findings = ddc_doctor (invocation->context, invocation->cancellable, error);
  DdcHealth worst = DDC_HEALTH_GOOD;

  if (findings == NULL)
    return 0;
  for (guint i = 0; i < findings->len; i++)
    worst = MAX (worst, ((const DdcFinding *)findings->pdata[i])->health);
  if (invocation->json)
    print_json (findings, worst);
  else
    print_text (findings);
  return worst == DDC_HEALTH_PROBLEM ? DDC_VERDICT_FAILED : DDC_VERDICT_PASSED;
}

const Command doctor_command = {
  .name = "doctor",
  .operands = "",
  .summary = N_ ("Check that this machine is ready, and say how to mend it"),
  .description = N_ ("Checks token modules, tokens, trust, the clock, the services, fonts and "
                     "converters. It asks for no PIN. The report of --json holds no personal data "
                     "and can be sent with a request for help."),
  .run = run,
};
