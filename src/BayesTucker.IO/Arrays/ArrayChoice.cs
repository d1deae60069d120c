namespace BayesTucker.IO.Arrays;

/// <summary>Decides which of a file's arrays is meant.</summary>
internal static class ArrayChoice
{
    private const int Listed = 30;

    /// <summary>The named array; else the only one of three or more modes; else the only matrix; else the only one.</summary>
    /// <param name="arrays">What the file holds.</param>
    /// <param name="name">The name that the user gave.</param>
    /// <param name="option">The option by which the user gives a name.</param>
    public static StoredArray Pick(IReadOnlyList<StoredArray> arrays, string? name, string option)
    {
        var chosen = name is null ? Guess(arrays, option) : Find(arrays, name, option);
        string subject = chosen.Name.Length == 0 ? "The file" : $"The variable {chosen.Name}";
        if (chosen.Load is null)
        {
            string advice = chosen.Advice ?? chosen.Kind switch
            {
                StoredArray.Complex => "Save the real part, the imaginary part or the magnitude instead.",
                StoredArray.Cell => "Stack its cells into one numeric array, for example with cat(3, c{:}).",
                _ => "Save the values as a plain numeric array.",
            };
            throw new TensorFormatException($"{subject} holds {chosen.Kind}, but a tensor holds real numbers. {advice}");
        }

        return chosen.Shape.Contains(0)
            ? throw new TensorFormatException($"{subject} is empty: its shape is {string.Join('×', chosen.Shape)}.")
            : chosen;
    }

    private static StoredArray Find(IReadOnlyList<StoredArray> arrays, string name, string option)
    {
        if (arrays is [{ Name: "" }])
        {
            throw new TensorFormatException($"The file holds one array with no name, so there is no {name}. Leave out {option}.");
        }

        string wanted = Plain(name);
        StoredArray[] inside = [.. arrays.Where(a => Plain(a.Name).StartsWith(wanted + ".", StringComparison.Ordinal))];
        return arrays.FirstOrDefault(a => a.Name == name)
            ?? arrays.FirstOrDefault(a => Plain(a.Name) == wanted)
            ?? (inside.Length > 0 ? Guess(inside, option)
                : arrays.FirstOrDefault(a => Plain(a.Name) + ".data" == wanted && a.Load is not null)
                ?? throw new TensorFormatException($"There is no variable {name}. Give {option} one of: {Describe(arrays)}."));

        static string Plain(string path) => path.TrimStart('/').Replace('/', '.');
    }

    private static StoredArray Guess(IReadOnlyList<StoredArray> arrays, string option)
    {
        if (arrays.Count <= 1)
        {
            return arrays.Count == 1 ? arrays[0] : throw new TensorFormatException("The file holds no arrays.");
        }

        // Complex arrays and stores compete too, so that a small real array beside the data is not taken for it.
        StoredArray[] all =
            [.. arrays.Where(
                a => (a.Load is not null || a.Kind == StoredArray.Complex || a.Advice is not null) && !a.Shape.Contains(0))];
        StoredArray[] numeric = Array.TrueForAll(all, a => a.IsAuxiliary) ? all : Array.FindAll(all, a => !a.IsAuxiliary);
        Func<StoredArray, bool>[] rules = [a => a.Shape.Length >= 3, a => a.Shape.Count(size => size > 1) >= 2, _ => true];
        return rules.Select(rule => numeric.Where(rule).ToArray()).FirstOrDefault(found => found.Length > 0) switch
        {
            [var only] => only,
            [var first, ..] found when Array.TrueForAll(found, a => a.Advice is not null) => first,
            null => throw new TensorFormatException($"The file holds no array of real numbers, only {Describe(arrays)}."),
            _ => throw new TensorFormatException($"The file holds several arrays. Choose one with {option}: {Describe(arrays)}."),
        };
    }

    private static string Describe(IReadOnlyList<StoredArray> arrays) =>
        string.Join(
            ", ", arrays.OrderByDescending(a => a.Load is null ? 0 : Limits.Cells(a.Shape)).Take(Listed).Select(a => a.Info))
        + (arrays.Count > Listed ? $" and {arrays.Count - Listed} more" : "");
}
