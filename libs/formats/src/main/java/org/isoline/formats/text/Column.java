package org.isoline.formats.text;

import org.isoline.formats.channel.Channel;

/**
 * A column that holds a signal.
 *
 * @param gain with {@code offset}, turns what is written into the channel's unit
 */
record Column(int index, Notation notation, Channel channel, double gain, double offset) {}
