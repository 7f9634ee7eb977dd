package codexbridge.cli;

import java.lang.reflect.Field;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * Fills in {@code run} or {@code serve} from a line of plain flags and values, without the parser, whose start is a quarter of a
 * launch. Every other line is the parser's: help, mistakes, and any spelling that is not obvious.
 */
final class PlainLine {
    private PlainLine() {}

    /** {@code arguments} have been through {@link ShortForms}. Null if they are not plain. */
    static @Nullable Callable<Integer> read(CommandShape shape, List<String> arguments, Context context) {
        int end = arguments.contains("--") ? arguments.indexOf("--") : arguments.size();
        Callable<Integer> command;
        if (shape.name().equals(ShortForms.RUN)) {
            RunCommand run = new RunCommand(context);
            run.codexArguments.addAll(arguments.subList(Math.min(end + 1, arguments.size()), arguments.size()));
            command = run;
        } else if (shape.name().equals("serve") && end == arguments.size()) {
            command = new ServeCommand(context);
        } else {
            return null;
        }
        try {
            return fill(command, shape, arguments.subList(0, end).iterator()) ? command : null;
        } catch (InvalidPathException forTheParser) {
            return null;
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("the commands have changed since the build described them", e);
        }
    }

    private static boolean fill(Object command, CommandShape shape, Iterator<String> words)
            throws ReflectiveOperationException {
        Map<String, List<String>> given = new LinkedHashMap<>();
        while (words.hasNext()) {
            String word = words.next();
            String[] parts = word.startsWith("--") ? word.split("=", 2) : new String[] {word};
            CommandShape.Flag flag = shape.flag(parts[0]);
            if (flag == null || List.of("--help", "--version").contains(flag.longest())) {
                return false;
            }
            String value = parts.length > 1 ? parts[1] : flag.least() > 0 && words.hasNext() ? words.next() : "";
            if (flag.most() == 0 ? parts.length > 1 : value.isEmpty() || value.startsWith("-")) {
                return false;
            }
            List<String> values = new ArrayList<>(given.getOrDefault(flag.longest(), List.of()));
            values.add(value);
            given.put(flag.longest(), values);
            if (!set(command, flag, values)) {
                return false;
            }
        }
        return true;
    }

    private static boolean set(Object command, CommandShape.Flag flag, List<String> values)
            throws ReflectiveOperationException {
        Object owner = command;
        for (Field mixin : command.getClass().getDeclaredFields()) {
            owner = mixin.getType().getName().equals(flag.owner()) ? mixin.get(command) : owner;
        }
        Field field = owner.getClass().getDeclaredField(flag.field());
        Class<?> type = field.getType();
        if (type == List.class) {
            field.set(owner, values);
        } else if (values.size() > 1
                || !List.of(boolean.class, Path.class, String.class).contains(type)) {
            return false;
        } else if (type == boolean.class) {
            field.setBoolean(owner, true);
        } else {
            field.set(owner, type == Path.class ? Path.of(values.get(0)) : values.get(0));
        }
        return true;
    }
}
