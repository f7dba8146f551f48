/* Which part of a document a signature signs, and whether something unsigned stands in for it.
 * A digest that matches shows only that the signed element is somewhere in the file. */
#pragma once

#include "xades/parts.h"

/* For all the signatures of one scope. It marks the nodes of the scope's documents. */
typedef struct DdcXmlCoverage DdcXmlCoverage;

DdcXmlCoverage *ddc_xml_coverage_new (void);
void ddc_xml_coverage_free (DdcXmlCoverage *coverage);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcXmlCoverage, ddc_xml_coverage_free)

/* Sets SIGNATURE's "covers", and adds faults and warnings. SIGNATURE must live until the finish. */
void ddc_xml_coverage_add (DdcXmlCoverage *coverage, const DdcXmlSignature *parts,
                           DdcSignature *signature, gboolean is_counter);
/* Adds the faults that depend on what the other signatures cover. */
void ddc_xml_coverage_finish (DdcXmlCoverage *coverage);
