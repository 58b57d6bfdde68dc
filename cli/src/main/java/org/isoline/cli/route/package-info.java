/** The ways of a recording through the stages, and of its results back to the caller. */
@NullMarked
package org.isoline.cli.route;

import org.jspecify.annotations.NullMarked;
