"""The sections that only the lab's own record has, unless a lab asks for them."""
