package dev.homeward.publisher.internal.state;

/** Saved state that is damaged, incomplete or of a newer version. The message says whose it is. */
public final class UnusableStateException extends Exception {
    private static final long serialVersionUID = 1;

    /**
     * Words the message.
     *
     * @param owner "map 'r1'" or "partition 3"
     * @param problem completes "the saved state of OWNER ..."
     */
    UnusableStateException(String owner, String problem) {
        super("the saved state of " + owner + " " + problem);
    }

    /** For a snapshot that the estimator refused, in words that name the map already. */
    public UnusableStateException(IllegalArgumentException refusal) {
        super(refusal.getMessage(), refusal);
    }

    public static UnusableStateException ofMap(String map, String problem) {
        return new UnusableStateException(owner(map), problem);
    }

    static String owner(String map) {
        return "map '" + map + "'";
    }
}
