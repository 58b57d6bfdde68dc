/** Filters for baseline wander. */
@NullMarked
package org.isoline.dsp.filter.baseline;

import org.jspecify.annotations.NullMarked;
