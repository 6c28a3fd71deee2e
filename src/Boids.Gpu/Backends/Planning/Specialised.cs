using System.Reflection;

namespace Boids.Gpu.Backends;

/// <summary>Makes an instance of a generic type whose arguments are known only at run time.</summary>
internal static class Specialised
{
    public static T New<T>(Type generic, Type[] typeArguments, params object[] arguments) => (T)Activator.CreateInstance(
        generic.MakeGenericType(typeArguments),
        BindingFlags.Public | BindingFlags.Instance | BindingFlags.DoNotWrapExceptions,
        binder: null,
        arguments,
        culture: null)!;
}
