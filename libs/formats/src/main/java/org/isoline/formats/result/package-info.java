/** Writes the results of a recording to files. */
@NullMarked
package org.isoline.formats.result;

import org.jspecify.annotations.NullMarked;
