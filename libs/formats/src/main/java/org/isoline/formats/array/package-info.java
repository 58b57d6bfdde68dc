/** Signals that are stored as arrays of numbers, in MATLAB, NumPy and Holter files. */
@NullMarked
package org.isoline.formats.array;

import org.jspecify.annotations.NullMarked;
