namespace Skerry.Core;

/// <summary>Finds the implementations of an interface, so that adding one means adding a file and editing no list.</summary>
internal static class Discovery
{
    /// <summary>One of each class that implements the interface in the interface's own assembly.</summary>
    public static IEnumerable<T> All<T>() => typeof(T).Assembly.GetTypes()
        .Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(T)))
        .OrderBy(type => type.FullName, StringComparer.Ordinal)
        .Select(type => (T)Activator.CreateInstance(type)!);
}
