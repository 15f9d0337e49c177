namespace Skerry.Kernels;

/// <summary>
/// Keeps one copy of a method in device code, where all else is inlined. It must be static, and take and return only numbers or
/// structs of numbers, by value: a pointer argument would need the generic address space, which many OpenCL devices lack.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class SubroutineAttribute : Attribute;
