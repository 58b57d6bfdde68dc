/** The list of all steps, methods and profiles. */
@NullMarked
package org.isoline.dsp.catalogue;

import org.jspecify.annotations.NullMarked;
