/** How well each lead shows a wave, and which leads to take for it. */
@NullMarked
package org.isoline.dsp.leads;

import org.jspecify.annotations.NullMarked;
