/** Writes {@code report.html}: one self-contained page about a recording of any length. */
@NullMarked
package org.isoline.formats.report;

import org.jspecify.annotations.NullMarked;
