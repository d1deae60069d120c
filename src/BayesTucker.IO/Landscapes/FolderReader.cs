using BayesTucker.IO.Metadata;
using BayesTucker.IO.Text;
using BayesTucker.Tensors;

namespace BayesTucker.IO.Landscapes;

/// <summary>Stacks the files of a folder, which share one grid, along a new first mode, or joins them along their time.</summary>
internal static class FolderReader
{
    private static readonly string[] Clutter = ["Thumbs.db", "desktop.ini"];

    /// <summary>The files in natural order, without those that the system and spreadsheets leave about.</summary>
    /// <param name="folder">The folder.</param>
    /// <param name="isCompanion">Tells the files that only go with another, to leave those out too.</param>
    public static string[] Files(string folder, Func<string, bool>? isCompanion = null)
    {
        try
        {
            string[] files = [.. Directory.EnumerateFiles(folder).Take(Limits.Arrays + 1)];
            return files.Length > Limits.Arrays
                ? throw new TensorFormatException(FormattableString.Invariant(
                    $"{folder}: The folder holds more than {Limits.Arrays:N0} files. Read a part of them."))
                : [.. files.Where(IsData)
                    .OrderBy(file => LabelOrder.Natural(Stem(file).ToUpperInvariant()), StringComparer.Ordinal)
                    .ThenBy(file => file, StringComparer.Ordinal)];
        }
        catch (UnauthorizedAccessException error)
        {
            throw new IOException($"Cannot read {folder}: permission is denied.", error);
        }

        bool IsData(string file) => Path.GetFileName(file) is not (['.', ..] or ['~', '$', ..]) and var name
            && !Clutter.Contains(name, StringComparer.OrdinalIgnoreCase) && isCompanion?.Invoke(file) != true;
    }

    /// <summary>Reads a folder. A file of another type than most, such as a read-me, is left out if it holds no array.</summary>
    /// <param name="folder">The folder.</param>
    /// <param name="isCompanion">Tells the files that only go with another, such as a header's numbers or a map's mask.</param>
    /// <param name="read">Reads one of its files.</param>
    public static TensorData Read(string folder, Func<string, bool> isCompanion, Func<string, TensorData> read)
    {
        string[] files = Files(folder, isCompanion);
        if (files.Length == 0)
        {
            throw new TensorFormatException($"{folder}: The folder holds no files. Name a file, or the folder of the samples.");
        }

        string usual = files.CountBy(Type).MaxBy(type => type.Value).Key;
        string model = files.First(file => Type(file) == usual);
        var first = read(model);
        string[] alike = Array.FindAll(files, file => Type(file) == usual);
        if (TimesOf(first) is { } times && alike is [_, var second, ..] && TimesOf(read(second))?.SequenceEqual(times) == false)
        {
            var leftOut = files.Except(alike).Select(file => $"Left out {Path.GetFileName(file)}.");
            return JoinInTime(folder, alike, read, [.. leftOut]);
        }

        Limits.CheckModes(first.Sizes.Length + 1);
        int length = Limits.DenseLength([files.Length, .. first.Sizes]);
        Limits.CheckMemory(length);

        double[] values = new double[length];
        int slice = length / files.Length;
        List<string> taken = [], notes = [.. first.Notes.Select(note => $"{Path.GetFileName(model)}: {note}")];
        var raster = first.Annotations.Raster;
        foreach (string file in files)
        {
            if ((file == model ? first : Attempt(file)) is not { } data)
            {
                continue;
            }

            RefuseOtherGrid(folder, file, model, Difference(data, first, firstMode: 0));
            if (raster?.Place is { } place && !place.IsSameAs(data.Annotations.Raster?.Place))
            {
                raster = raster with { Place = null };
                notes.Add(
                    $"{Path.GetFileName(file)} does not lie where {Path.GetFileName(model)} does on the map, so the stack " +
                    "has no place. If they show one area, put them on one grid with gdalwarp.");
            }

            data.ToDense().Storage.CopyTo(values, taken.Count * slice);
            taken.Add(file);
        }

        Array.Resize(ref values, taken.Count * slice);
        bool stemsDiffer = taken.DistinctBy(Stem).Count() == taken.Count;
        var samples = new ModeInfo("sample", taken.Select(file => stemsDiffer ? Stem(file) : Path.GetFileName(file)));
        return new TensorData(new DenseTensor(values, [taken.Count, .. first.Sizes]), null, new()
        {
            Format = first.Format,
            Modes = [samples, .. InnerModes(first)],
            ValueName = first.Annotations.ValueName,
            Raster = raster,
            Notes = [$"Stacked the folder's {taken.Count} files as the first mode.", .. notes],
        });

        TensorData? Attempt(string file)
        {
            try
            {
                return read(file);
            }
            catch (TensorFormatException error) when (Type(file) != usual)
            {
                notes.Add($"Left out {error.Message}");
                return null;
            }
        }
    }

    /// <summary>The times along the first mode of a netCDF file, or null if it has none.</summary>
    private static DateTime[]? TimesOf(TensorData data) =>
        data is { Annotations.Grid: not null, Sizes.Length: > 1 } ? Dates.OfLabels(data.Modes[0].Labels) : null;

    /// <summary>Archives keep a file for each day or month, whose names need not sort as their times do.</summary>
    private static TensorData JoinInTime(string folder, string[] files, Func<string, TensorData> read, string[] notes)
    {
        var first = read(files[0]);
        int slice = first.ToDense().Storage.Length / first.Sizes[0];
        SortedList<DateTime, (string File, ReadOnlyMemory<double> Values)> steps = [];
        foreach (string file in files)
        {
            var data = file == files[0] ? first : read(file);
            RefuseOtherGrid(folder, file, files[0],
                TimesOf(data) is null ? ("has no times", "has")
                : UnitOf(data) != UnitOf(first) ? ($"holds {UnitOf(data)}", $"holds {UnitOf(first)}")
                : Difference(data, first, firstMode: 1));
            Limits.CheckMemory(2L * Limits.DenseLength([steps.Count + data.Sizes[0], slice]));
            double[] own = data.ToDense().Storage;
            foreach (var (t, time) in TimesOf(data)!.Index())
            {
                if (!steps.TryAdd(time, (Path.GetFileName(file), own.AsMemory(t * slice, slice))))
                {
                    throw new TensorFormatException(
                        $"{folder}: {steps[time].File} and {Path.GetFileName(file)} both hold {data.Modes[0].Labels![t]}. " +
                        "Move one out of the folder.");
                }
            }
        }

        double[] values = new double[steps.Count * slice];
        foreach (var (t, step) in steps.Values.Index())
        {
            step.Values.CopyTo(values.AsMemory(t * slice));
        }

        DateTime[] times = [.. steps.Keys];
        var axis = new ModeInfo(first.Modes[0].Name, Dates.Labels(times, first.Modes[0].Labels![0].EndsWith('Z')));
        return new TensorData(new DenseTensor(values, [times.Length, .. first.Sizes[1..]]), null, new()
        {
            Format = first.Format,
            Modes = [axis, .. first.Modes.Skip(1)],
            Variable = first.Variable,
            Grid = first.Annotations.Grid,
            ValueName = first.Annotations.ValueName,
            Notes =
            [
                $"Joined the folder's {files.Length} files in the order of their times.", .. notes,
                .. TimeGrid.IsEven(times) ? Array.Empty<string>() : ["The times are not evenly spaced. A file may be absent."],
                .. first.Notes.Select(note => $"{Path.GetFileName(files[0])}: {note}"),
            ],
        });

        static string UnitOf(TensorData data) =>
            $"{data.Variable} in {data.Annotations.Grid?.Variable.Text("units") ?? "no unit"}";
    }

    private static void RefuseOtherGrid(string folder, string file, string model, (string, string)? difference)
    {
        if (difference is var (theirs, ours))
        {
            throw new TensorFormatException(
                $"{folder}: The files are on different grids: {Path.GetFileName(file)} {theirs}, " +
                $"but {Path.GetFileName(model)} {ours}. Move one out of the folder, or export both on one grid.");
        }
    }

    private static string Type(string file) => Path.GetExtension(file).ToUpperInvariant();

    private static string Stem(string file) =>
        Path.GetFileNameWithoutExtension(Type(file) == ".GZ" ? Path.GetFileNameWithoutExtension(file) : file);

    private static IEnumerable<ModeInfo> InnerModes(TensorData file)
    {
        var axes = file.Modes.Count == 2 ? WavelengthAxes.Find(file.Modes) : null;
        return file.Modes.Select((mode, n) => new ModeInfo(
            axes is not null ? (n == axes.EmissionMode ? Light.EmissionName : Light.ExcitationName)
            : mode.Name == ModeInfo.DefaultName(n) || mode.Name == "sample" ? ModeInfo.DefaultName(n + 1)
            : mode.Name,
            mode.Labels));
    }

    /// <summary>The first thing in which two grids differ, in words for each; null if they are the same.</summary>
    private static (string, string)? Difference(TensorData one, TensorData other, int firstMode)
    {
        if (!one.Sizes.Skip(firstMode).SequenceEqual(other.Sizes.Skip(firstMode)))
        {
            return ($"is {Shapes.Describe(one.Sizes)}", $"is {Shapes.Describe(other.Sizes)}");
        }

        foreach (var (a, b) in one.Modes.Zip(other.Modes).Skip(firstMode)
            .SelectMany(pair => (pair.First.Labels ?? []).Zip(pair.Second.Labels ?? [])))
        {
            if (!GridLabels.AreSame(a, b))
            {
                return ($"has the label {Row.Quote(a)}", $"has {Row.Quote(b)} in its place");
            }
        }

        return null;
    }
}
