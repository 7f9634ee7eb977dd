package codexbridge.server;

import javax.management.MBeanServerBuilder;
import javax.management.MBeanServerDelegate;

/** Named in jvm.options. XNIO has no switch for JMX, which takes 50 ms to start, but does without it if it fails. */
public final class NoJmx extends MBeanServerBuilder {
    @Override
    public MBeanServerDelegate newMBeanServerDelegate() {
        throw new UnsupportedOperationException("JMX is turned off in jvm.options");
    }
}
