using BayesTucker.Baselines;
using BayesTucker.Field;
using BayesTucker.FullRank;
using BayesTucker.Series;
using BayesTucker.TuckerTrials;

namespace BayesTucker;

/// <summary>The families of models that come with the library, for <see cref="TuckerOptions.Families"/>.</summary>
public static class ModelFamilies
{
    /// <summary>All of them, in the order in which they are tried.</summary>
    public static IReadOnlyList<ModelFamily> All { get; } = Array.AsReadOnly<ModelFamily>(
    [
        SeriesFamily.Instance,
        FieldFamily.Instance,
        TuckerFamily.Instance,
        KroneckerFamily.Instance,
    ]);

    /// <summary>The simple fills that every blend is compared with.</summary>
    internal static ModelFamily[] Baselines { get; } = [AverageFamily.Instance, InterpolationFamily.Instance];

    /// <summary>The families that have some ids: "tucker", "kronecker", "series" or "field".</summary>
    /// <param name="ids">The ids, in any order and case.</param>
    /// <exception cref="ArgumentException">No family has one of them.</exception>
    public static IReadOnlyList<ModelFamily> Named(params IEnumerable<string> ids)
    {
        ArgumentNullException.ThrowIfNull(ids);
        string[] wanted = [.. ids];
        return wanted.Except(All.Select(family => family.Id), StringComparer.OrdinalIgnoreCase).ToArray() is [var unknown, ..]
            ? throw new ArgumentException($"There is no family '{unknown}'. The families are {string.Join(", ", All)}.")
            : [.. All.Where(family => wanted.Contains(family.Id, StringComparer.OrdinalIgnoreCase))];
    }

    /// <summary>The baselines and the built-in families, followed by some of a caller's, whose ids must be their own.</summary>
    internal static ModelFamily[] With(IEnumerable<ModelFamily> others)
    {
        ModelFamily[] known = [.. Baselines.Concat(All).Union(others)];
        return known.CountBy(family => family?.Id ?? throw new ArgumentException("A family, or its id, is null."))
            .FirstOrDefault(id => id.Value > 1).Key is { } twice
            ? throw new ArgumentException($"Two families have the id '{twice}'. Give each one of its own.")
            : known;
    }
}
