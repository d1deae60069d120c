namespace BayesTucker;

/// <summary>Marks an option that says where a fit runs and not what it is. It is neither saved nor compared.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class OfTheMachineAttribute : Attribute;
