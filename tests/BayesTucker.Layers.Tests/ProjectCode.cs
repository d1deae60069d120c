using System.Collections.Concurrent;

namespace BayesTucker.Layers.Tests;

/// <summary>A project's own types: where they are declared, and which of them use which.</summary>
/// <param name="Types">Those in the compiled assembly.</param>
/// <param name="Places">Those in the source, as <see cref="SourceTree.Places"/> gives them.</param>
/// <param name="Uses">Each use of one by another.</param>
internal sealed record ProjectCode(string[] Types, ILookup<string, string> Places, Use[] Uses)
{
    private static readonly ConcurrentDictionary<string, ProjectCode> Known = new();

    public static ProjectCode Of(string project) => Known.GetOrAdd(project, Read);

    public string PlaceOf(string type) => Places[type].First();

    private static ProjectCode Read(string project)
    {
        using var module = CompiledCode.Load(project);
        var places = SourceTree.Places(project);
        var types = module.Types
            .Where(type => type.Namespace.StartsWith("BayesTucker", StringComparison.Ordinal) || type.FullName == "Program")
            .ToArray();
        var uses =
            from type in types
            from used in CompiledCode.Uses(type)
            where places.Contains(used)
            select new Use(CompiledCode.Name(type), used);
        return new([.. types.Select(CompiledCode.Name).Distinct()], places, [.. uses]);
    }
}
