package dev.lamina.internal;

import java.io.IOException;
import java.io.InputStream;

/** Implements the single-byte read of an input stream on top of its read into an array. */
public abstract class BulkInputStream extends InputStream {
    @Override
    public final int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public abstract int read(byte[] into, int from, int most) throws IOException;
}
