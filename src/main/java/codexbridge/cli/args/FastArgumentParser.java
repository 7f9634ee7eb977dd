package codexbridge.cli.args;

import java.lang.reflect.Field;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Fills in a command from a line of plain flags and values, without picocli, whose start is a quarter of a launch. Every other
 * line is picocli's: help, mistakes, and any spelling that is not obvious.
 */
public final class FastArgumentParser {
    private FastArgumentParser() {}

    /** Returns whether {@code arguments}, which have been through {@link ShortForms}, were plain. If not, the command is half filled. */
    public static boolean fill(Object command, CommandShape shape, List<String> arguments) {
        int end = arguments.contains("--") ? arguments.indexOf("--") : arguments.size();
        try {
            if (end < arguments.size()) {
                if (shape.parameterField().isEmpty()) {
                    return false;
                }
                fieldOf(command.getClass(), shape.parameterField())
                        .set(command, arguments.subList(end + 1, arguments.size()));
            }
            return fillFlags(command, shape, arguments.subList(0, end).iterator());
        } catch (InvalidPathException forPicocli) {
            return false;
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("the commands have changed since the build described them", e);
        }
    }

    private static boolean fillFlags(Object command, CommandShape shape, Iterator<String> words)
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
        for (Class<?> type = command.getClass(); type != null; type = type.getSuperclass()) {
            for (Field mixin : type.getDeclaredFields()) {
                owner = mixin.getType().getName().equals(flag.owner())
                        ? fieldOf(type, mixin.getName()).get(command)
                        : owner;
            }
        }
        Field field = fieldOf(owner.getClass(), flag.field());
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

    private static Field fieldOf(Class<?> type, String name) throws NoSuchFieldException {
        Field field = type.getDeclaredField(name);
        field.setAccessible(true);
        return field;
    }
}
