using System.Text.RegularExpressions;
using BayesTucker.IO.Metadata;
using BayesTucker.IO.Text;

namespace BayesTucker.IO.Landscapes;

/// <summary>The two modes of a fluorescence landscape, and their wavelengths in nanometres.</summary>
internal sealed partial record WavelengthAxes(int EmissionMode, double[] Emission, int ExcitationMode, double[] Excitation)
{
    /// <summary>
    /// The modes named for emission and excitation, or else the last two whose labels are wavelengths. Null if there are none.
    /// </summary>
    public static WavelengthAxes? Find(IReadOnlyList<ModeInfo> modes)
    {
        double[]?[] scales = [.. modes.Select(mode => mode.Labels is { } labels ? Wavelengths(labels) : null)];
        int[] spectral = [.. Enumerable.Range(0, modes.Count).Where(n => scales[n] is not null)
            .OrderBy(n => IsEmission(modes[n].Name) is not null).TakeLast(2).Order()];
        if (spectral is not [int first, int second])
        {
            return null;
        }

        // Light is emitted at longer wavelengths than it is absorbed.
        double[] one = scales[first]!, other = scales[second]!;
        bool emissionIsFirst = IsEmission(modes[first].Name) ?? !IsEmission(modes[second].Name)
            ?? !(one.Min() <= other.Min() && one.Max() < other.Max());
        return emissionIsFirst ? new(first, one, second, other) : new(second, other, first, one);
    }

    /// <summary>Labels such as 250, "250 nm" and "Ex_250" as numbers, or null if any is no wavelength.</summary>
    private static double[]? Wavelengths(IReadOnlyList<string> labels)
    {
        double[] numbers = [.. labels
            .Select(label => Numbers.Parse(label) ?? Numbers.Parse(Decorated().Match(label).Groups["nm"].Value) ?? double.NaN)
            .TakeWhile(Light.IsWavelength)];
        return numbers.Length == labels.Count ? numbers : null;
    }

    /// <summary>True for emission and false for excitation. A corner such as "Ex/Em" names both, in either order.</summary>
    private static bool? IsEmission(string name) =>
        EmissionWord().IsMatch(name) is var emission && emission != ExcitationWord().IsMatch(name) ? emission : null;

    [GeneratedRegex(
        @"^(x|e[mx][a-z]*)?[_. ]?(?<nm>[0-9]+([.,][0-9]+)?)\s?(nm)?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Decorated();

    [GeneratedRegex("(?<![a-z])em(is[a-z]*|wl|ax)?(?![a-z])", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex EmissionWord();

    [GeneratedRegex("(?<![a-z])ex(c|cit[a-z]*|wl|ax)?(?![a-z])", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ExcitationWord();
}
