/** The isoline command: its subcommands and their flags. */
@NullMarked
package org.isoline.cli;

import org.jspecify.annotations.NullMarked;
