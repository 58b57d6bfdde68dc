/** Stages: the deterministic state machines that the services and the library both run. */
@NullMarked
package org.isoline.dsp.stage;

import org.jspecify.annotations.NullMarked;
