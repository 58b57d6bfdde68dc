/** HL7 annotated ECG. */
@NullMarked
package org.isoline.formats.aecg;

import org.jspecify.annotations.NullMarked;
