/** A seeded ECG simulator whose true marks are known. */
@NullMarked
package org.isoline.simulator;

import org.jspecify.annotations.NullMarked;
