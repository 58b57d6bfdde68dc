/** Filters for mains hum. */
@NullMarked
package org.isoline.dsp.filter.hum;

import org.jspecify.annotations.NullMarked;
