package codexbridge.server;

import java.util.Map;
import org.jboss.logging.Logger;
import org.jboss.logging.LoggerProvider;

/**
 * Named in META-INF/services. Undertow must print nothing on a terminal that Codex is drawing on, and setting up the JDK's
 * logging only to silence it would delay the start.
 */
public final class NoLogs implements LoggerProvider {
    private static final class Silent extends Logger {
        private static final long serialVersionUID = 1;

        Silent(String name) {
            super(name);
        }

        @Override
        public boolean isEnabled(Level level) {
            return false;
        }

        @Override
        protected void doLog(Level level, String source, Object message, Object[] values, Throwable thrown) {}

        @Override
        protected void doLogf(Level level, String source, String format, Object[] values, Throwable thrown) {}
    }

    @Override
    public Logger getLogger(String name) {
        return new Silent(name);
    }

    // The rest keeps context for log lines, of which there are none.

    @Override
    public void clearMdc() {}

    @Override
    public Object putMdc(String key, Object value) {
        return "";
    }

    @Override
    public Object getMdc(String key) {
        return "";
    }

    @Override
    public void removeMdc(String key) {}

    @Override
    public Map<String, Object> getMdcMap() {
        return Map.of();
    }

    @Override
    public void clearNdc() {}

    @Override
    public String getNdc() {
        return "";
    }

    @Override
    public int getNdcDepth() {
        return 0;
    }

    @Override
    public String popNdc() {
        return "";
    }

    @Override
    public String peekNdc() {
        return "";
    }

    @Override
    public void pushNdc(String message) {}

    @Override
    public void setNdcMaxDepth(int depth) {}
}
