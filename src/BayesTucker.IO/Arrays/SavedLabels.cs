namespace BayesTucker.IO.Arrays;

/// <summary>
/// The names and labels of an array's modes, kept beside it in a .mat or .npz file as <c>X_modes</c>, <c>X_labels0</c> and so on.
/// </summary>
internal static class SavedLabels
{
    /// <summary>The lists to write beside an array of a given name.</summary>
    public static IEnumerable<(string Name, IReadOnlyList<string> Strings)> Of(IReadOnlyList<ModeInfo> modes, string array)
    {
        foreach (var (n, mode) in modes.Index().Where(mode => mode.Item.Labels is not null))
        {
            yield return (LabelsOf(array, n), mode.Labels!);
        }

        if (modes.Where((mode, n) => mode.Name != ModeInfo.DefaultName(n)).Any())
        {
            yield return (NamesOf(array), [.. modes.Select(mode => mode.Name)]);
        }
    }

    /// <summary>Gives an array that has no labels of its own the lists beside it that fit its shape.</summary>
    public static Contents Restore(Contents contents, string array, IReadOnlyList<StoredArray> arrays)
    {
        if (contents.Annotations.Modes is not null)
        {
            return contents;
        }

        string[]? names = Find(NamesOf(array), contents.Shape.Length);
        ModeInfo[] modes =
            [.. contents.Shape.Select(
                (size, n) => new ModeInfo(names?[n] ?? ModeInfo.DefaultName(n), Find(LabelsOf(array, n), size)))];
        return names is null && Array.TrueForAll(modes, mode => mode.Labels is null)
            ? contents
            : contents with { Annotations = contents.Annotations with { Modes = modes } };

        string[]? Find(string name, int count) =>
            arrays.FirstOrDefault(other => other.Name == name && Limits.Cells(other.Shape) == count)?.Strings?.Invoke();
    }

    private static string LabelsOf(string array, int mode) => $"{array}_labels{mode}";

    private static string NamesOf(string array) => $"{array}_modes";
}
