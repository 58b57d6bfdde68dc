/** How often alerts are raised on real records. */
@NullMarked
package org.isoline.evaluation.alert;

import org.jspecify.annotations.NullMarked;
