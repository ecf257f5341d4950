package dev.homeward.monitoring.internal.http;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where the server listens and whom it answers. Settings that would expose poses by accident cannot be made: the
 * constructor throws an IllegalArgumentException that names the option to change.
 *
 * @param port 0 for any free one
 * @param open answer anyone without a token, wherever the server listens
 */
public record HttpSettings(String host, int port, @Nullable String token, boolean open) {
    public static final String LOOPBACK = "127.0.0.1";

    /** What an Authorization header carries unchanged. */
    private static final Pattern TOKEN = Pattern.compile("[!-~]+");

    public HttpSettings {
        if (port < 0 || port > 65_535) {
            throw new IllegalArgumentException("--http-port must be from 0 to 65535, but is " + port);
        }
        if (token != null && !TOKEN.matcher(token).matches()) {
            throw new IllegalArgumentException("--http-token must be one or more ASCII characters, without spaces");
        }
        if (token != null && open) {
            throw new IllegalArgumentException("--http-token and --http-no-auth contradict each other; give only one");
        }
        if (!resolve(host).isLoopbackAddress() && token == null && !open) {
            throw new IllegalArgumentException("--http-host " + host + " would show the robots' positions to other"
                    + " machines. Set --http-token (or HOMEWARD_HTTP_TOKEN), or give --http-no-auth to allow that");
        }
    }

    public static HttpSettings loopback(int port) {
        return new HttpSettings(LOOPBACK, port, null, false);
    }

    /** The address to bind: the one that was judged above, whatever another resolver would make of the name. */
    InetAddress address() {
        return resolve(host);
    }

    /** Leaves the token out. */
    @Override
    public String toString() {
        return host + ":" + port;
    }

    @SuppressWarnings("AddressSelection") // A server binds one address.
    private static InetAddress resolve(String host) {
        if (host.isBlank()) {
            throw new IllegalArgumentException("--http-host must not be empty");
        }
        try {
            return InetAddress.getByName(host);
        } catch (UnknownHostException e) {
            throw new IllegalArgumentException("--http-host " + host + " is no address or known host name", e);
        }
    }
}
