/** The demo's simulated ward. */
@NullMarked
package org.isoline.cli.demo;

import org.jspecify.annotations.NullMarked;
