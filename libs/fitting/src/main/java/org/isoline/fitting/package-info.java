/** The programs through which the fitting scripts run the library. */
@NullMarked
package org.isoline.fitting;

import org.jspecify.annotations.NullMarked;
