/** Builds the stages of a pipeline, and joins them. */
@NullMarked
package org.isoline.dsp.pipeline;

import org.jspecify.annotations.NullMarked;
