/** Reads and writes the European Data Format. */
@NullMarked
package org.isoline.formats.edf;

import org.jspecify.annotations.NullMarked;
