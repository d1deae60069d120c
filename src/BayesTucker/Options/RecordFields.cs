using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace BayesTucker;

/// <summary>
/// The body of a public copy constructor. F# has no <c>with</c> for C#'s records, and sets their properties only in a call of a
/// constructor. A sealed record's own copy constructor is private, and one that listed the options would miss the next new one.
/// </summary>
internal static class RecordFields<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.NonPublicFields)] T>
    where T : class
{
    private static readonly FieldInfo[] Fields = typeof(T).GetFields(BindingFlags.Instance | BindingFlags.NonPublic);

    public static void Copy(T original, T copy)
    {
        ArgumentNullException.ThrowIfNull(original);
        foreach (var field in Fields)
        {
            field.SetValue(copy, field.GetValue(original));
        }
    }
}
