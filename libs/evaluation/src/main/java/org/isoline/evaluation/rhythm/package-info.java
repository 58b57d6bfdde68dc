/** The protocols of the rhythm step: beat classes, fibrillation, and bedside alarms. */
@NullMarked
package org.isoline.evaluation.rhythm;

import org.jspecify.annotations.NullMarked;
