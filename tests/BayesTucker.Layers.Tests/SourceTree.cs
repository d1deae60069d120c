using System.Reflection;
using System.Text.RegularExpressions;

namespace BayesTucker.Layers.Tests;

/// <summary>Reads where the source declares each type.</summary>
internal static partial class SourceTree
{
    private static readonly string Root = typeof(SourceTree).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
        .Single(item => item.Key == "Source").Value;

    public static IEnumerable<string> Projects => Directory.EnumerateDirectories(Root)
        .SelectMany(folder => Directory.EnumerateFiles(folder, "*.csproj"))
        .Select(Path.GetFileNameWithoutExtension);

    /// <summary>Each type's places. A place is a file's path in its project, up to the first dot: <c>Text/Dates</c>.</summary>
    public static ILookup<string, string> Places(string project)
    {
        string source = Path.Combine(Root, project);
        var declared =
            from file in Directory.EnumerateFiles(source, "*.cs", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
            let place = Path.GetRelativePath(source, file).Replace('\\', '/').Split('.')[0]
            where place.Split('/')[0] is not ("bin" or "obj")
            from type in place == "Program" ? ["Program"] : TypesIn(File.ReadAllText(file))
            select (type, place);
        return declared.ToLookup(item => item.type, item => item.place);
    }

    private static IEnumerable<string> TypesIn(string text) =>
        Declaration().Matches(text).Select(type => $"{Namespace().Match(text).Groups[1]}.{type.Groups[1]}");

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(
        @"^(?:public|internal) (?:[a-z]+ )*(?:class|struct|record|enum|interface|delegate \S+) ([A-Z]\w*)",
        RegexOptions.Multiline)]
    private static partial Regex Declaration();
}
