/** The filter stage, and what all filters share. */
@NullMarked
package org.isoline.dsp.filter;

import org.jspecify.annotations.NullMarked;
