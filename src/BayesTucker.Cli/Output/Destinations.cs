using BayesTucker.IO;

namespace BayesTucker.Cli.Output;

/// <summary>A file could not be written although it had passed its check, as on a full disk.</summary>
internal sealed class WriteFailedException(string message, Exception cause) : Exception(message, cause);

/// <summary>
/// The files that one command writes. Each is claimed before the work starts, so that none replaces an input or another.
/// </summary>
internal sealed class Destinations
{
    private static readonly StringComparer Names =
        OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    private readonly Dictionary<string, string> _claims = new(Names);

    public Destinations(IEnumerable<string?> inputs)
    {
        foreach (string? input in inputs)
        {
            Protect(input);
        }
    }

    /// <summary>The files written so far.</summary>
    public List<string> Written { get; } = [];

    /// <summary>What a user should know of them.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Whether two paths lead to one file.</summary>
    public static bool AreOne(string path, string other) => path.Length > 0 && Names.Equals(Identity(path), Identity(other));

    /// <summary>Keeps later claims off an input, if one is named.</summary>
    public void Protect(string? input)
    {
        if (!string.IsNullOrEmpty(input))
        {
            _claims.TryAdd(Identity(input), "an input");
        }
    }

    /// <summary>Checks that a file, if one is named, is free and can be written.</summary>
    public void Claim(string option, string? path, Action<string> check)
    {
        if (path is null)
        {
            return;
        }

        check(path);
        if (!_claims.TryAdd(Identity(path), $"the file of {option}"))
        {
            throw new ArgumentException(
                $"{option} would write over {path}, which is {_claims[Identity(path)]}. Choose another name.");
        }
    }

    public void ClaimTensor(string option, string? path) => Claim(option, path, file => TensorFile.CheckWritable(file));

    /// <summary>Writes a file, if one is named.</summary>
    public void Write(string? path, Action<string> write) => WriteAll([path], () => write(path!));

    /// <summary>Writes several files at once, if any is named.</summary>
    public void WriteAll(string?[] paths, Action write)
    {
        try
        {
            if (paths.Any(path => path is not null))
            {
                write();
                Written.AddRange(paths.OfType<string>());
            }
        }
        catch (IOException error) when (error is not TensorFormatException)
        {
            throw new WriteFailedException(error.Message, error);
        }
        catch (ArgumentOutOfRangeException error) when (error.TargetSite?.DeclaringType == typeof(RandomAccess))
        {
            // This is how .NET reports a file that outgrows its file system.
            string named = string.Join(" or ", paths.OfType<string>());
            throw new WriteFailedException($"Cannot write {named}. It is larger than a file may be there.", error);
        }
    }

    /// <summary>One name for all the paths of a file. The two halves of a NIfTI pair count as one.</summary>
    private static string Identity(string path) => Resolved(Path.GetFullPath(Path.GetExtension(path) switch
    {
        ".img" => Path.ChangeExtension(path, ".hdr"),
        ".IMG" => Path.ChangeExtension(path, ".HDR"),
        _ => path,
    }));

    private static string Resolved(string path)
    {
        if (Path.GetDirectoryName(path) is not { } folder)
        {
            return path;
        }

        var file = new FileInfo(Path.Combine(Resolved(folder), Path.GetFileName(path)));
        return file.LinkTarget is null ? file.FullName : Resolved(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }
}
