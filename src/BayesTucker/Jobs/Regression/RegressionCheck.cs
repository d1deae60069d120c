namespace BayesTucker.Regression;

/// <summary>Refuses options and known values from which no regression can be learnt and tested.</summary>
internal static class RegressionCheck
{
    /// <summary>Three standards fix a line and its scatter, one is left out to choose its size, and one to test it.</summary>
    public const int LeastStandards = 5;

    private const string FoldsOption = "--folds (RegressionOptions.Folds)";

    public static void Check(this RegressionOptions options)
    {
        var fit = options.Fit ?? throw new ArgumentNullException(nameof(options));
        Refuse(
            options.Components < 1 ? $"--components (RegressionOptions.Components) is {options.Components}. Give at least 1."
            : options.Folds < 2 ? $"{FoldsOption} is {options.Folds}. Give at least 2."
            : fit is not { Auto: false, Blocks: null }
                ? "A regression rests on the scores of one Tucker model, which an automatic fit or blocks do not give."
            : fit.Center
                ? "Centring would take each sample's own level away, which may be what predicts it. Leave it out: "
                    + "the scores are centred anyway."
            : fit is not { Weights: null, SparseWeights: null }
                ? "A regression takes no weights, because new samples have none. Make bad entries gaps, or use --noise."
            : fit.WarmStart is not null
                ? "A regression takes no warm start, which may have seen the standards that are left out to test it."
            : fit.FixedFactors is [not null, ..] || fit.UncompressedModes?.Contains(0) == true
                ? "The samples' scores must be learnt, so their mode can be neither fixed nor uncompressed."
            : null);
    }

    public static void CheckLengths(KnownValues known, int samples)
    {
        foreach (var (name, present) in known.Names.Zip(known.Presence()).Where(one => one.Second.Length != samples))
        {
            Refuse(
                $"There are {samples} samples, but {name} has {present.Length} values. Give NaN or null for each unknown one.");
        }

        Refuse(known.Groups is { } groups && groups.Length != samples
            ? $"There are {samples} samples, but {groups.Length} groups. Give null for each sample that stands alone."
            : null);
    }

    /// <summary>Checks what is known of the standards, which are the samples that have readings and any known value.</summary>
    public static void CheckStandards(KnownValues known, int count)
    {
        Refuse(known.Names is [] ? "Nothing is known. Give a quantity or a class for some of the samples." : null);
        int[] units = Folds.Units(known, count);
        string kind = known.Groups is null ? "samples with readings" : "groups of samples with readings";
        foreach (var (name, present) in known.Names.Zip(known.Presence()))
        {
            int independent = units.Where((_, i) => present[i]).Distinct().Count();
            Refuse(independent < LeastStandards
                ? $"{name} is known in {independent} {kind}, and a regression needs at least {LeastStandards}."
                : null);
        }

        foreach (var (name, values) in known.Quantities)
        {
            Refuse(values.Where(value => !double.IsNaN(value)).Distinct().Count() < 2
                ? $"{name} is the same in all the standards, so there is nothing to learn."
                : null);
        }

        foreach (var (name, labels) in known.Classes)
        {
            var classes = labels.Zip(units).Where(one => one.First is not null).Distinct().CountBy(one => one.First!).ToList();
            Refuse(
                classes.Count < 2 ? $"{name} is the same in all the standards, so there is nothing to learn."
                : classes.Find(one => one.Value < 2).Key is { } rare
                    ? $"The class '{rare}' of {name} has one {(known.Groups is null ? "standard" : "group of standards")}, "
                        + "which cannot both teach and test it. Add another, correct its spelling, or leave it unknown."
                : null);
        }
    }

    /// <summary>Checks that the standards outside a fold know enough of each target.</summary>
    public static void CheckFold(KnownValues rest)
    {
        foreach (var (name, _) in rest.Names.Zip(rest.Presence()).Where(one => one.Second.AsSpan().Count(true) < 2))
        {
            Refuse($"A fold leaves too few standards in which {name} is known. Raise {FoldsOption}, or predict it by itself.");
        }
    }

    /// <summary>Checks that known values of new samples are of what the regression predicts.</summary>
    public static void CheckNames(KnownValues known, Targets targets)
    {
        var strangers = known.Quantities.Select(one => one.Name).Except(targets.Quantities).Select(name => $"quantity {name}")
            .Concat(known.Classes.Select(one => one.Name).Except(targets.Classes.Select(set => set.Name))
                .Select(name => $"classes of {name}"));
        Refuse(strangers.FirstOrDefault() is { } stranger
            ? $"The regression predicts no {stranger}. It predicts {string.Join(", ", targets.Names())}."
            : null);
    }

    private static void Refuse(string? problem)
    {
        if (problem is not null)
        {
            throw new ArgumentException(problem);
        }
    }
}
