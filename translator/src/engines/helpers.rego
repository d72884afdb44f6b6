# When the use starts, in whole seconds from 1970.
at := floor(input.at) if is_number(input.at)

# How long it lasts, in whole seconds.
lasts := ceil(input.lasts) if {
	is_number(input.lasts)
	input.lasts >= 0
}

# The readings that are whole numbers.
used := {meter: reading |
	some meter, reading in input.used
	is_number(reading)
	reading == floor(reading)
} if is_object(input.used)

# The duties that were done.
fulfilled := optional(object.get(input, "fulfilled", null))

# The duties that were broken.
violated := optional(object.get(input, "violated", null))

# An attribute of the asset or the party. The plain attribute serves where that is absent.
about(own, plain) := input.context[plain] if object.get(input, ["context", own], null) in {null, ""}

about(own, _) := input.context[own] if not object.get(input, ["context", own], null) in {null, ""}

# The context has none of these other spellings of a key, under which a value could hide.
no_keys(others) if {
	every key in others {
		object.get(input, ["context", key], null) == null
	}
}

# The use lists collections for a name that also comes in another spelling, so a link could be missed.
spelt_twice if {
	some member in object.keys(links)
	some other in (names_given | wholes_of_facts)
	other != member
	has_any(meanings(other), meanings(member))
}

# The names that may be members.
names_given := {name |
	fields := [object.keys(links), links, object.get(input, "context", null), [object.get(input, "asset", null), object.get(input, "party", null)]]
	some field in fields
	type_name(field) in {"set", "object", "array"}
	some given in field
	some name in listed(given)
	is_string(name)
}

# A name as it is written, and in full.
meanings(name) := array.concat([name], in_full) if {
	in_full := [concat("", [pair[1], trim_prefix(name, pair[0])]) | some pair in prefixes; startswith(name, pair[0])]
}

# Each member is one of the collections, or part of one.
all_within(members, collections) if {
	every member in members {
		within(member, collections)
	}
}

# Each member is known to be in none of the collections.
all_outside(members, collections) if {
	every member in members {
		outside(member, collections)
	}
}

# The member is one of the collections, or part of one.
within(member, collections) if member in collections

within(member, collections) if {
	known(member)
	has_any(above({member}), collections)
}

# The collections of the member are known, and none is one of these.
outside(member, collections) if {
	known(member)
	not member in collections
	member in (object.keys(links) | values_of_facts)
	has_none(texts(above({member} | wholes_of_facts)), collections)
}

# The use gives these collections no members but those that the licence lists.
not_put_in(_, _, _) if links == {}

not_put_in(given, collections, members) if {
	values := optional(given)
	strangers := {value | some value in values; not value in members}
	has_none(above(strangers | wholes_of_facts), collections)
}

# All that the use puts these names in, directly or through others.
above(names) := [whole | some name in reached; some whole in links[name]] if {
	reached := graph.reachable(links, names)
}

# For each name, the collections that the use lists.
links := {} if object.get(input, "part_of", null) == null

links := {name: listed(wholes) | some name, wholes in input.part_of; wholes != null} if {
	is_object(input.part_of)
	every wholes in input.part_of {
		is_array(optional(wholes))
	}
}

# Each of the values is one of these.
all_among(values, others) if {
	every value in values {
		value in others
	}
}

# The value is none of these. Unlike `not`, this fails if the value is undefined.
none_of(value, others) if not value in others

# None of the values is one of these.
has_none(values, others) if not has_any(values, others)

# One of the values is one of these.
has_any(values, others) if {
	some value in values
	value in others
}

# The values, if there are some, all are strings and none is blank. A use must be allowed with each.
each_text(given) := values if {
	values := texts(given)
	count(values) == 1
}

each_text(given) := values if {
	values := texts(given)
	count(values) > 1
	product([count(list) | some list in input.context; is_array(list); count(list) > 1]) <= most_choices
}

# The values, and the parts of those that have commas.
texts_and_parts(given) := array.concat(values, parts) if {
	values := texts(given)
	parts := [trim(part, white_space) | some value in values; contains(value, ","); some part in split(value, ",")]
}

# The one value, if it is a string and not blank.
text(given) := only(texts(given))

# The one value, if it is a number.
number(given) := only(numbers(given))

# The one value, if it is true or false.
truth(given) := only(truths(given))

# The item of a list of one.
only(values) := values[0] if count(values) == 1

# The values, if all are strings and none is blank.
texts(given) := listed(given) if {
	every value in listed(given) {
		known(value)
	}
}

# The values, if all are numbers.
numbers(given) := listed(given) if {
	every value in listed(given) {
		is_number(value)
	}
}

# The values, if each is true or false.
truths(given) := listed(given) if {
	every value in listed(given) {
		is_boolean(value)
	}
}

# The strings of a field that may be left out.
optional(given) := [] if given == null

optional(given) := listed(given) if {
	every value in listed(given) {
		is_string(value)
	}
}

# One value stands for a list of one.
listed(given) := given if is_array(given)

listed(given) := [given] if not is_array(given)

# A string with more than white space.
known(value) if {
	is_string(value)
	trim(value, white_space) != ""
}

# The white space of Unicode.
white_space := " \t\n\r\u000b\f\u0085\u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000"
